import contextlib
import hashlib
import json
import os
import signal
import socket
import subprocess
import sys
from dataclasses import replace
from textwrap import dedent

import docker
import pytest
from checkouts import repository, run_git, write_files

from whyred.bot.sandbox import SandboxSpec, open_sandbox
from whyred.engine import WhyredError

pytestmark = pytest.mark.docker

TOKEN = "ghs_" + "n0tARealT0ken" * 3
# For tests of the containers' life, which never run pytest: the sandbox only looks for it.
QUICK_INSTALL = "touch pytest.py"


@pytest.fixture(scope="module")
def spec(base_image):
    return SandboxSpec(image=base_image, install_network="host")


@pytest.fixture(scope="module")
def progress():
    return []


@pytest.fixture(scope="module")
def launcher(tmp_path_factory, spec, progress):
    """A part of a monorepo that takes its version from git, checked out as actions/checkout leaves it."""
    pyproject = """
        [build-system]
        requires = ["setuptools", "setuptools_scm"]
        [project]
        name = "my-lib"
        dynamic = ["version"]
        optional-dependencies.test = ["six"]
        scripts.greet = "my_lib:greet"
        [tool.setuptools_scm]
        root = ".."
    """
    files = {"my lib/pyproject.toml": pyproject, "my lib/src/my_lib.py": "def greet(): print('hello')"}
    top = repository(tmp_path_factory.mktemp("repo"), files)
    run_git(top, "tag", "v2.5.1")
    run_git(top, "config", "http.https://github.com/.extraheader", f"AUTHORIZATION: bearer {TOKEN}")
    write_files(top, {".env": f"TOKEN={TOKEN}"})
    spec = replace(spec, env={"ALLOWED": "yes"}, extra_files={"new/issue.py": b"x = 1"}, memory="512m")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GITHUB_TOKEN", TOKEN)
        with open_sandbox(top, "my lib", spec, progress.append) as launcher:
            yield launcher


def output(connection):
    data = b""
    while piece := connection.receive(60):
        data += piece
    assert piece == b""
    return data


def evaluate(launcher, source):
    """The `result` that some code computes in the sandbox."""
    connection = launcher.start(["-c", f"{dedent(source)}\nimport json; print(json.dumps(result))"])
    text = output(connection)
    connection.close()
    assert text, connection.errors()
    return json.loads(text)


def leftovers(directory):
    """Containers and images of the sandboxes whose project is in a folder of this name."""
    client = docker.from_env()
    filters = {"label": "whyred.sandbox"}
    found = client.containers.list(all=True, filters=filters, ignore_removed=True)
    for image in client.api.images(filters=filters, quiet=True):
        # A test in the other worker may remove its own image meanwhile.
        with contextlib.suppress(docker.errors.ImageNotFound):
            found.append(client.images.get(image))
    client.close()
    return [item for item in found if item.attrs["Config"]["WorkingDir"] == f"/workspace/{directory}"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / (name := f"project-{os.urandom(4).hex()}")).mkdir()
    return name


def test_the_project_is_installed_with_its_test_extra_and_version(launcher):
    source = """
        import importlib.metadata, subprocess, my_lib, pytest, six
        result = [my_lib.__file__, importlib.metadata.version("my-lib"), subprocess.getoutput("greet")]
        result.append(open("new/issue.py").read())
    """
    assert evaluate(launcher, source) == ["/workspace/my lib/src/my_lib.py", "2.5.1", "hello", "x = 1"]


def test_the_install_shows_progress(launcher, progress):
    assert any(line.startswith("Installing the project in the sandbox: collecting ") for line in progress)


def test_code_finds_no_token(launcher):
    source = """
        import glob, os
        paths = glob.glob("/proc/[0-9]*/environ")
        paths += [os.path.join(folder, name) for folder, _, names in os.walk("/workspace") for name in names]
        result = [os.environ["ALLOWED"], repr([(path, open(path, "rb").read()) for path in paths])]
    """
    allowed, everything = evaluate(launcher, source)
    assert allowed == "yes"
    assert "ALLOWED=yes" in everything
    assert TOKEN not in everything
    assert "/.git/" not in everything


def test_code_finds_no_socket(launcher):
    source = """
        import os, pathlib
        tops = map(pathlib.Path, ["/run", "/var", "/tmp", "/workspace"])
        files = (path for top in tops for path in top.rglob("*"))
        result = [str(path) for path in files if path.is_socket()] + [n for n in os.environ if "DOCKER" in n]
    """
    assert evaluate(launcher, source) == []
    (container,) = [item for item in leftovers("my lib") if "Mounts" in item.attrs]
    assert container.attrs["Mounts"] == []


def test_code_finds_no_route_to_our_loopback_server(launcher):
    with socket.create_server(("127.0.0.1", 0)) as server:
        connect = f"import socket; result = socket.socket().connect_ex({server.getsockname()!r})"
        assert evaluate(launcher, connect) != 0
        here = {}
        exec(connect, here)
        assert here["result"] == 0


def test_code_has_no_capabilities(launcher):
    status = evaluate(launcher, "result = open('/proc/self/status').read()")
    assert "CapBnd:\t0000000000000000" in status
    assert "NoNewPrivs:\t1" in status


def test_a_process_over_the_memory_limit_ends_alone(launcher):
    connection = launcher.start(["-c", "data = b'x' * 2**30; print('survived')"])
    assert output(connection) == b""
    assert evaluate(launcher, "result = 1") == 1


def test_several_interpreters_take_megabytes_on_stdin(launcher):
    payload = os.urandom(5_000_000)
    echo = f"import sys; sys.stdout.buffer.write(sys.stdin.buffer.read({len(payload)})); sys.exit('done')"
    connections = [launcher.start(["-c", echo]) for _ in range(2)]
    assert connections[0].receive(0.01) is None
    for connection in connections:
        connection.send(payload)
    for connection in connections:
        assert hashlib.sha256(output(connection)).digest() == hashlib.sha256(payload).digest()
        assert connection.errors() == "done\n"
        assert connection.receive(0) == b""
        with pytest.raises(OSError, match="ended"):
            connection.send(b"more")


def test_closing_ends_the_children_and_no_other_interpreter(launcher):
    source = """
        import subprocess, time
        disguises = [{"start_new_session": True}, {"env": {}}]
        children = [subprocess.Popen(["/bin/sleep", "600"], **disguise) for disguise in disguises]
        print([child.pid for child in children], flush=True)
        time.sleep(600)
    """
    other = launcher.start(["-c", "print(input())"])
    connection = launcher.start(["-c", dedent(source)])
    pids = json.loads(connection.receive(60))
    alive = f"import os; result = [os.path.exists('/proc/%d' % pid) for pid in {pids}]"
    assert evaluate(launcher, alive) == [True, True]
    connection.close()
    connection.close()
    assert evaluate(launcher, alive) == [False, False]
    other.send(b"still here\n")
    assert output(other) == b"still here\n"


def test_removed_after_an_error_in_the_body(tmp_path, folder, spec):
    with (
        pytest.raises(ZeroDivisionError),
        open_sandbox(tmp_path, folder, replace(spec, install=QUICK_INSTALL)),
    ):
        assert len(leftovers(folder)) == 2
        raise ZeroDivisionError
    assert leftovers(folder) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"install": "echo no such package; false; echo went on"},
            r"exited with 1(?s:.*)\nno such package\n",
        ),
        ({"install": "sleep 600", "install_seconds": 0.5}, "took more than 0.5 s"),
        ({"install": "true"}, "no Python in the sandbox has pytest"),
        ({"install": QUICK_INSTALL, "network": "whyred-no-such-network"}, "whyred-no-such-network"),
        ({"image": "Not An Image"}, "could not get the image Not An Image"),
    ],
)
def test_removed_after_a_failed_start(tmp_path, folder, spec, changes, message):
    with pytest.raises(WhyredError, match=message), open_sandbox(tmp_path, folder, replace(spec, **changes)):
        pass
    assert leftovers(folder) == []


@pytest.mark.parametrize(
    ("number", "install", "moment"),
    [
        (signal.SIGTERM, QUICK_INSTALL, "Running"),
        (signal.SIGTERM, "sleep 600", "Installing"),
        (signal.SIGINT, "sleep 600", "Copying"),
    ],
)
def test_removed_after_a_signal(tmp_path, folder, spec, number, install, moment):
    source = f"""
        import pathlib, signal
        from whyred.bot.sandbox import SandboxSpec, open_sandbox
        signal.signal(signal.SIGINT, signal.default_int_handler)
        spec = {replace(spec, install=install)!r}
        with open_sandbox(pathlib.Path.cwd(), {folder!r}, spec, print) as launcher:
            connection = launcher.start(["-c", "input()"])
            print("Running")
            connection.receive(600)
    """
    command = [sys.executable, "-u", "-c", dedent(source)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=tmp_path, stdout=pipe, stderr=pipe, text=True) as process:
        assert any(line.startswith(moment) for line in process.stdout)
        process.send_signal(number)
        assert f"Stopped: {number.name}" in process.communicate(timeout=60)[1]
    assert leftovers(folder) == []
