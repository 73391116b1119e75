import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import yaml

from tests.compose import images
from tests.compose.engine import obstacle, running_engine
from tests.compose.project import Project

_BASE = "stand-in-debian"


@pytest.fixture(scope="module")
def project():
    """With every image built."""
    if reason := obstacle():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    folder = Path(tempfile.mkdtemp(prefix="skycache-"))  # short enough for a socket's path
    try:
        with running_engine(folder) as engine:
            project = Project(engine)
            _build(project)
            yield project
    finally:
        shutil.rmtree(folder)


def _build(project):
    services = yaml.safe_load((project.folder / "docker-compose.yml").read_text())["services"]
    images.make_debian(project.engine, _BASE)
    with ThreadPoolExecutor() as pool:
        name = services["prometheus"]["image"]
        prometheus = pool.submit(images.make_prometheus, project.engine, _BASE, name)
        for service, settings in services.items():
            if "build" in settings:
                project.compose("build", "--build-arg", f"BASE={_BASE}", service, timeout=1200)
        prometheus.result()
