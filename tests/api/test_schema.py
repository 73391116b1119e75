import os
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"


def test_schemathesis_finds_no_5xx_and_no_answer_that_the_schema_denies(ring_of):
    with ring_of(speed=10, workload={"zipf": 1.1}, uavs={"battery": "1MJ"}) as testbed:
        testbed.swap("placement", "broken")
        fuzzing = subprocess.run(
            [
                *(Path(sys.executable).with_name("schemathesis"), "run"),
                *(f"{testbed.url}/openapi.json", "--seed=1", "--max-examples=25"),
                *("--phases=examples,coverage,fuzzing", "--generation-database=none"),
                f"--checks={CHECKS},response_schema_conformance",
                "--suppress-health-check=all",
                "--exclude-path=/api/v1/events",  # it never ends
            ],
            cwd=testbed.folder,
            env=os.environ | {"no_proxy": "*"},
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert fuzzing.returncode == 0, fuzzing.stdout + fuzzing.stderr
        assert testbed.get("status")["ready"]
        assert len(testbed.get("workloads")) > 1, "no valid body got through"
    assert "Traceback" not in testbed.log.read_text()


def test_the_schema_names_the_token_and_the_manual_names_every_route(ring):
    schema = ring.session.get(f"{ring.url}/openapi.json").json()
    assert schema["components"]["securitySchemes"]["token"]["scheme"] == "bearer"
    assert schema["security"] == [{"token": []}]
    assert schema["paths"]["/healthz"]["get"]["security"] == []
    manual = (Path(__file__).parents[2] / "docs/api.md").read_text(encoding="utf-8")
    for path, methods in schema["paths"].items():
        for method in methods:
            assert f"`{method.upper()} {path.removeprefix('/api/v1/')}`" in manual


def test_docs_work_offline(ring, visit):
    page = visit(ring, "/docs")
    operation = page.locator("#operations-act-make_request")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text('"served": "server"')
