"""Given to the project's interpreter with -c: unpacks the probe from standard input and starts it.

Old Pythons must get as far as the version check, so the syntax here stays plain.
"""

import os
import sys

if sys.version_info[:2] < (3, 9):  # noqa: UP036
    os.write(1, b'\nwhyred {"old_python": "' + sys.version.split()[0].encode() + b'"}\n')
    sys.exit(1)

# The project's root comes first on the path, and its files must not stand in for the library's.
sys.path[:] = [entry for entry in sys.path if entry]
sys.dont_write_bytecode = True
os.write(1, b'\nwhyred {"booted": true}\n')
size = int(sys.stdin.buffer.read(12))
bundle = sys.stdin.buffer.read(size)

import importlib.util  # noqa: E402
import marshal  # noqa: E402
import signal  # noqa: E402
import tempfile  # noqa: E402

# Until the supervisor takes them, or the scratch folder would be left behind.
signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGTERM, signal.SIGINT, signal.SIGHUP))
scratch = os.path.realpath(tempfile.mkdtemp(prefix="whyred-"))
lender, files = marshal.loads(bundle)
if lender and os.path.isdir(os.path.join(lender, "probe")):
    os.symlink(os.path.join(lender, "probe"), os.path.join(scratch, "probe"))
    files = [each for each in files if not each[0].startswith("probe/")]
for name, mode, modified, content in files:
    path = os.path.join(scratch, name)
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "wb") as file:
        file.write(content)
    os.chmod(path, mode)
    os.utime(path, (modified, modified))
# What came compiled is for the engine's version of Python. Every process of ours would compile the rest.
for path in [os.path.join(scratch, each[0]) for each in files if each[0].startswith("probe/")]:
    compiled = path.endswith(".py") and importlib.util.cache_from_source(path)
    if compiled and compiled.startswith(scratch) and not os.path.exists(compiled):
        __import__("py_compile").compile(path)
del bundle, files

sys.path.insert(0, os.path.join(scratch, "probe"))
try:
    supervisor = __import__("whyred_probe.serving.supervisor").serving.supervisor
except BaseException:
    # The run may be over already, and the lender gone.
    __import__("shutil").rmtree(scratch)
    raise
sys.exit(supervisor.supervise(scratch))
