"""Given to the project's interpreter with -c: loads the other modules from standard input, in their order."""

import sys

# The project's root comes first on the path, and its files must not stand in for the library's.
sys.path[:] = filter(None, sys.path)

import json  # noqa: E402
import types  # noqa: E402

PACKAGE = "whyred_stage"
sys.modules[PACKAGE] = types.ModuleType(PACKAGE)
for name, source in json.loads(sys.stdin.readline()):
    module = sys.modules[f"{PACKAGE}.{name}"] = types.ModuleType(f"{PACKAGE}.{name}")
    module.__package__ = PACKAGE
    exec(compile(source, f"<{name}>", "exec"), vars(module))
sys.modules[f"{PACKAGE}.main"].main()
