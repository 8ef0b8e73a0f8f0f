"""The official `python:VERSION` images, or stand-ins of that name where the engine cannot pull."""

import fcntl
import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

import pytest
from support import find_interpreter

RECIPE = """
FROM {base}
RUN apt-get update -qq && apt-get install -qq --no-install-recommends gcc libc6-dev make
COPY python {home}
ENV PATH={home}/bin:$PATH REQUESTS_CA_BUNDLE=$SSL_CERT_FILE
RUN python -m ensurepip --default-pip
"""
LEFT_OUT = ("test", "site-packages", "idlelib", "share", "tkinter")


def provide(version):
    name, base = f"python:{version}", os.environ.get("BASE_IMAGE")
    if not base:
        return name
    with open(Path(tempfile.gettempdir()) / "whyred-test-images.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if subprocess.run(["docker", "image", "inspect", name], capture_output=True).returncode:
            _build(name, base, version)
    return name


def _build(name, base, version):
    interpreter = find_interpreter(version)
    if not interpreter or not os.path.isabs(interpreter):
        pytest.skip(f"pyenv has no Python {version} to make an image of")
    home = Path(interpreter).parents[1]

    def is_needed(member):
        path = Path(member.name)
        is_a_script = path.parent.name == "bin" and not path.name.startswith("python")
        return (
            None
            if is_a_script or path.name in LEFT_OUT or path.suffix == ".a" or ".opt-" in path.name
            else member
        )

    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/context", "w+b") as context:
        Path(folder, "Dockerfile").write_text(RECIPE.format(base=base, home=home))
        with tarfile.open(fileobj=context, mode="w", format=tarfile.GNU_FORMAT) as archive:
            archive.add(f"{folder}/Dockerfile", "Dockerfile")
            archive.add(home, "python", filter=is_needed)
        context.seek(0)
        subprocess.run(
            ["docker", "build", "-q", "--network=host", "--tag", name, "-"], stdin=context, check=True
        )
