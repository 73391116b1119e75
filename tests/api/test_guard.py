"""Who may ask, and how much. Off loopback is `--host 0.0.0.0`, reached through 127.0.0.1."""

import re
import stat

import pytest
import requests

from skycache.api.guard import LARGEST_BODY
from skycache.runtime.controls import MOST_RUNNING_WORKLOADS
from skycache.runtime.live import MOST_TRANSFERS
from tests.support.testbed import wait_until


@pytest.fixture(scope="module")
def exposed(ring_of):
    with ring_of("--host", "0.0.0.0", variables={"SKYCACHE_HOSTS": "lab.test"}) as testbed:
        yield testbed


@pytest.fixture
def stranger():
    with requests.Session() as session:
        session.trust_env = False
        yield session


def test_off_loopback_only_the_health_check_is_served_without_the_token(exposed, stranger):
    paths = exposed.session.get(f"{exposed.url}/openapi.json").json()["paths"]
    calls = [(method, re.sub(r"{\w+}", "0", path)) for path in paths for method in paths[path]]
    others = "/", "/docs", "/openapi.json", "/static/icon.svg", "/nothing", "/healthz/", "/?token="
    calls += [("get", path) for path in others]
    statuses = {
        (method, path): stranger.request(method, exposed.url + path, stream=True).status_code
        for method, path in calls
    }
    assert statuses.pop(("get", "/healthz")) == 200
    assert len(statuses) > 25
    assert set(statuses.values()) == {401}
    assert stranger.get(f"{exposed.url}/healthz").json() == {"ready": True}


@pytest.mark.parametrize("offer", ["Bearer", "Bearer wrong", "Bearer {}x", "Basic {}", "Bearer é"])
def test_a_wrong_token_is_refused(exposed, offer):
    headers = {"Authorization": offer.format(exposed.token)}
    response = exposed.send("GET", "status", headers=headers)
    assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer")


def test_the_link_trades_the_token_for_a_cookie(exposed, stranger):
    assert stranger.get(f"{exposed.url}/?token=wrong").status_code == 401
    page = stranger.get(f"{exposed.url}/?token={exposed.token}")
    assert (page.status_code, page.url) == (200, f"{exposed.url}/")
    assert "HttpOnly" in page.history[0].headers["set-cookie"]
    assert "default-src 'self'" in page.headers["content-security-policy"]
    assert stranger.get(f"{exposed.url}/api/v1/status").status_code == 200


def test_the_token_is_kept_privately_where_ctl_finds_it(exposed):
    kept = exposed.folder / ".skycache-token"
    assert kept.read_text().strip() == exposed.token
    assert stat.S_IMODE(kept.stat().st_mode) == 0o600
    assert exposed.command("ctl", "status").returncode == 0


def test_a_given_token_is_needed_even_on_loopback(ring_of, stranger):
    token = 'a+b/c;"d&%='

    def bearer(request):
        request.headers["Authorization"] = f"Bearer {token}"
        return request

    testbed = ring_of(variables={"SKYCACHE_TOKEN": token})
    testbed.session.auth = bearer
    with testbed:
        assert stranger.get(f"{testbed.url}/api/v1/status").status_code == 401
        assert stranger.get(f"{testbed.url}/?token={testbed.token}").status_code == 200
        refused = testbed.command("ctl", "status")
    assert refused.returncode == 2
    assert refused.stderr == "error: the testbed wants its token; set SKYCACHE_TOKEN\n"


@pytest.mark.parametrize(
    ("host", "on_loopback", "off_loopback"),
    [
        ("localhost:8080", 200, 200),
        ("[::1]:8080", 200, 200),
        ("192.0.2.1:8080", 403, 200),
        ("lab.test", 403, 200),
        ("foreign.test", 403, 403),
        ("localhost.foreign.test", 403, 403),
        ("foreign.test@localhost", 403, 403),
        ("localhost:port", 403, 403),
        ("[", 403, 403),
    ],
)
def test_the_host_header(ring, exposed, host, on_loopback, off_loopback):
    answers = [each.send("GET", "status", headers={"Host": host}) for each in (ring, exposed)]
    assert [answer.status_code for answer in answers] == [on_loopback, off_loopback]


@pytest.mark.parametrize("origin", ["http://foreign.test", "http://127.0.0.1:1", "null"])
def test_a_foreign_origin_is_refused_and_changes_nothing(ring, exposed, origin):
    for testbed in ring, exposed:
        fault = {"uav": "u01", "state": "down"}
        assert testbed.send("POST", "faults", fault, headers={"Origin": origin}).status_code == 403
        status = testbed.send("GET", "status", headers={"Origin": testbed.url})
        assert status.json()["alive"] == 6


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(LARGEST_BODY, 200), (LARGEST_BODY + 1, 413)])
def test_a_body_over_a_megabyte_gets_413(ring, size, status, chunked):
    body = b'{"user": "h00", "content": "1"}'.ljust(size)
    data = iter([body[:1000], body[1000:]]) if chunked else body
    response = ring.send(
        "POST", "requests", data=data, headers={"content-type": "application/json"}
    )
    assert response.status_code == status


def test_a_backlog_of_transfers_gets_429_until_it_clears(ring_of):
    with ring_of(speed=1, catalog={"contents": 2, "size": "1TB"}) as testbed:
        script = [{"time": 0, "user": "h01", "content": "1"}] * MOST_TRANSFERS
        testbed.call("POST", "workloads", {"requests": script})
        transfers = wait_until(lambda: testbed.get("transfers")[MOST_TRANSFERS - 1 :])
        assert (transfers[0]["path"], transfers[0]["sink"]) == (["u00", "u01"], "h01")
        for route, body in ("requests", {"user": "h01", "content": "2"}), ("workloads", {}):
            response = testbed.send("POST", route, body)
            assert (response.status_code, response.headers["retry-after"]) == (429, "1")
            assert "500 transfers" in response.json()["detail"]
        testbed.fault("down", uav="u01")
        wait_until(lambda: not testbed.get("transfers"))
        assert testbed.request("h01", "2")["error"] == "the user's UAV is down"


def test_too_many_workloads_get_429(ring):
    idle = {"interval": "1000d"}
    numbers = [ring.call("POST", "workloads", idle)["id"] for _ in range(MOST_RUNNING_WORKLOADS)]
    assert ring.send("POST", "workloads", idle).status_code == 429
    for number in numbers:
        ring.call("DELETE", f"workloads/{number}")
    assert ring.run_workload(requests=[])["requests"] == 0
