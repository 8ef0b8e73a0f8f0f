"""Answers one request from standard input."""

from __future__ import annotations

import io
import json
import os
import shutil
import sys
import tempfile

from .calls import find_signatures, try_calls
from .names import find_commands, find_imports
from .performing import STREAMS
from .script import run_script

TASKS = {
    each.__name__: each for each in (find_imports, find_commands, find_signatures, run_script, try_calls)
}


def main() -> None:
    request, answer = json.loads(sys.stdin.readline()), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(0, 1)
    sys.stdout, sys.stderr = (
        io.TextIOWrapper(each, "utf-8", write_through=True) for each in STREAMS.values()
    )
    sys.dont_write_bytecode = True
    sys.path[:] = [*sys.path, os.getcwd(), os.path.abspath("src")]
    os.chdir(folder := tempfile.mkdtemp(prefix="whyred-"))
    result = TASKS[request["do"]](request)
    os.chdir(os.sep)
    shutil.rmtree(folder, ignore_errors=True)
    print(json.dumps(result), file=answer, flush=True)
    os._exit(0)
