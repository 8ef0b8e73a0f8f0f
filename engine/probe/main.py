"""Starts pytest with the plugin: as the server of forks, or for one job in a fresh process."""

from __future__ import annotations

import json
import os
import random
import sys
from typing import Any

from . import pool
from .channel import Channel, Message
from .guard import Guard
from .project import Project
from .runner import Runner
from .server import Server


def _read_json(path: str) -> Any:
    with open(path, encoding="utf-8") as file:
        return json.load(file)


def _notice_seeding() -> list[bool]:
    """A list that grows when the project seeds `random`; unless it has, control runs get new seeds."""
    calls: list[bool] = []
    seed = random.seed

    def noticed(*args: Any, **kwargs: Any) -> None:
        calls.append(True)
        seed(*args, **kwargs)

    random.seed = noticed
    return calls


def main() -> None:
    scratch, incoming, outgoing, *job_file = sys.argv[1:]
    channel = Channel(int(incoming), int(outgoing))
    for descriptor in {channel.incoming, channel.outgoing} - {-1}:
        os.set_inheritable(descriptor, False)
    settings = _read_json(f"{scratch}/settings.json")
    try:
        import pytest
    except ImportError as error:
        channel.send({"no_pytest": str(error), "python": sys.executable})
        return
    if int(pytest.__version__.split(".")[0]) < 7:
        channel.send({"old_pytest": pytest.__version__})
        return
    from .plugin import ImportEffects, OnlyThese, Plugin, Verdicts

    project = Project(os.path.realpath(os.getcwd()))
    runner = Runner(scratch, project, Guard(scratch, project.root))
    seeded, imports = _notice_seeding(), ImportEffects()
    fresh = _read_json(job_file[0]) if job_file else None

    def take_over(collection_errors: list[Message]) -> None:
        runner.guard.enabled = False
        # Worked out once here, and not again in every fork.
        project.loaded()
        runner.instrumenter.index_functions()
        nowhere = os.open(os.devnull, os.O_WRONLY)
        for stream in (sys.stdout, sys.stderr):
            stream.flush()
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)
        for file, line, expression in settings["assertions"]:
            try:
                runner.instrumenter.add_assertion(file, line, expression)
            except (OSError, LookupError, SyntaxError) as error:
                channel.send({"bad_assertion": f"{file}:{line}:{expression}", "reason": str(error)})
                return
        if fresh:
            if fresh["setup"]:
                runner.prepare(fresh["setup"])
            runner.perform(pool.Assignment(fresh["job"], fresh["name"], channel))
        channel.send(
            {
                "tests": list(runner.items),
                "collection_errors": collection_errors,
                **imports.findings(),
                "seeded": bool(seeded),
                "cores": len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count(),
            }
        )
        Server(channel, runner).serve()
        os._exit(0)

    own = ["--capture=no", "-o", f"cache_dir={scratch}/own/cache", "--continue-on-collection-errors"]
    arguments = settings["pytest_args"]
    position = arguments.index("--") if "--" in arguments else len(arguments)
    arguments[position:position] = own
    sys.argv = ["pytest", *arguments]
    plugins: list[object] = [Plugin(runner, settings["seed"], take_over), Verdicts(runner), imports]
    if fresh:
        plugins.append(OnlyThese([case["test"] for case in fresh["job"]["cases"]]))
    code = pytest.main(arguments, plugins=plugins)
    sys.stdout.flush()
    os._exit(int(code))
