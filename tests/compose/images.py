"""Stand-ins for the two images that compose would pull, so that no image registry is needed."""

import ast
import shutil
import ssl
import subprocess
import sys

_CERTIFICATES = "/etc/ssl/machine.pem"
_PIP_SETTINGS = ("index-url", "proxy", "trusted-host")

# Laid out like the official image: the program, its user and its entry point.
_PROMETHEUS = """
FROM {base}
RUN apt-get update && apt-get download prometheus && dpkg -x prometheus_*.deb /unpacked \\
    && mv /unpacked/usr/bin/prometheus /bin/ && rm -r /unpacked prometheus_*.deb \\
    && install -d -o nobody /prometheus
USER nobody
ENTRYPOINT ["/bin/prometheus"]
CMD ["--config.file=/etc/prometheus/prometheus.yml"]
"""


def make_debian(engine, name):
    root = engine.folder / "debian"
    try:
        # In namespaces, so that none of its mounts outlives it.
        private = ["unshare", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
        _output(*private, "debootstrap", "--variant=minbase", "bookworm", root)
        for download in root.glob("var/cache/apt/archives/*.deb"):
            download.unlink()
        _copy_package_settings(root)
        engine.import_image(root, name)
    finally:
        shutil.rmtree(root, ignore_errors=True)


def make_prometheus(engine, base, name):
    context = engine.folder / "prometheus"
    context.mkdir()
    (context / "Dockerfile").write_text(_PROMETHEUS.format(base=base))
    engine.run("docker", "build", "--tag", name, context)


def _copy_package_settings(root):
    """So that the image finds its packages where this machine does."""
    (root / "etc/apt/apt.conf.d/99machine").write_text(_output("apt-config", "dump", "Acquire"))
    (root / "etc/dpkg/dpkg.cfg.d/unsafe-io").write_text("force-unsafe-io\n")  # as in Debian's own
    pip = {}
    for line in _output(sys.executable, "-m", "pip", "config", "list").splitlines():
        key, _, value = line.partition("=")
        pip[key.rpartition(".")[2]] = ast.literal_eval(value)
    lines = [f"{key} = {pip[key]}" for key in _PIP_SETTINGS if key in pip]
    if certificates := pip.get("cert") or ssl.get_default_verify_paths().cafile:
        (root / "etc/ssl").mkdir(exist_ok=True)
        shutil.copyfile(certificates, f"{root}{_CERTIFICATES}")
        lines.append(f"cert = {_CERTIFICATES}")
    (root / "etc/pip.conf").write_text("\n".join(["[global]", *lines, ""]))


def _output(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
