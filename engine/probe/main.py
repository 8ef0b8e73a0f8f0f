"""Starts pytest with the plugin: as the server of forks, for one job in a fresh process, or for a try."""

from __future__ import annotations

import gc
import json
import os
import random
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from . import spelling
from .channel import Channel
from .guarding.guard import Guard
from .guarding.territory import Territory
from .mirroring import redirect
from .mirroring.tree import Tree
from .project import Project
from .protocol import Collected, FreshJob, Notice, Result, Settings
from .serving import pool, sharing, tries
from .serving.compiled import Compiled
from .serving.runner import Runner
from .serving.server import Server

COMPILED = "own/compiled"
# Imports make many objects and little garbage. The tests get the collector as it was.
YOUNG_WHILE_STARTING, USUALLY_YOUNG = 100_003, gc.get_threshold()[0]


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


def _pytest_problem() -> Notice | None:
    try:
        import pytest
    except ImportError as error:
        return {"no_pytest": str(error), "python": sys.executable}
    return {"old_pytest": pytest.__version__} if int(pytest.__version__.split(".")[0]) < 7 else None


def _arguments(given: Sequence[str], scratch: str, tree: Tree) -> list[str]:
    def moved(argument: str) -> str:
        option, equals, path = argument.rpartition("=") if argument.startswith("-") else ("", "", argument)
        return option + equals + ((os.path.isabs(path) and tree.counterpart(path)) or path)

    own = ["--capture=no", "-o", f"cache_dir={scratch}/own/cache", "--continue-on-collection-errors"]
    arguments = [moved(argument) for argument in given]
    position = arguments.index("--") if "--" in arguments else len(arguments)
    arguments[position:position] = own
    return arguments


def _silence() -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        stream.flush()
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)


def main() -> None:
    scratch, incoming, outgoing, *job_file = sys.argv[1:]
    gc.set_threshold(YOUNG_WHILE_STARTING)
    channel = Channel(int(incoming), int(outgoing))
    for descriptor in {channel.incoming, channel.outgoing} - {-1}:
        os.set_inheritable(descriptor, False)
    settings: Settings = _read_json(f"{scratch}/settings.json")
    fresh: FreshJob | None = _read_json(job_file[0]) if job_file else None
    territory = Territory(scratch, settings)
    copy, tree, attempt = settings["copy"], territory.tree(0), None
    compiled = Compiled(f"{scratch}/{COMPILED}", settings["lender"] and f"{settings['lender']}/{COMPILED}")
    compiled.serve_imports()
    if settings["serves_tries"]:
        tries.prepare_for_forks()
        attempt, tree = tries.serve(channel, territory, settings["extra_files"])
        channel, copy = attempt.channel, attempt.job
        _silence()
    elif copy and not fresh:
        tree.lay({**settings["extra_files"], **copy["files"]})
    elif not fresh:
        tree.lay(settings["extra_files"])
    redirect.enter(tree, copy["packages"] if copy else [], is_changed=bool(copy))
    if not settings["root_on_path"]:
        sys.path[:] = filter(None, sys.path)
    spelling.hide(tree.folder)
    if problem := _pytest_problem():
        channel.send(problem)
        os._exit(0)
    compiled.serve_pytest()

    def refuse(message: Result) -> NoReturn:
        channel.send(message)
        os._exit(0)

    guard = Guard(territory, attempt.name if attempt else fresh["name"] if fresh else "", refuse)
    runner = Runner(territory, Project(tree.root, tree.checkout), guard)
    _run_pytest(runner, channel, settings, _arguments(settings["pytest_args"], scratch, tree), fresh, attempt)


def _run_pytest(
    runner: Runner,
    channel: Channel,
    settings: Settings,
    arguments: list[str],
    fresh: FreshJob | None,
    attempt: pool.Assignment | None,
) -> None:
    import pytest

    from .serving.imports import ImportEffects
    from .serving.plugin import OnlyThese, Plugin, Verdicts

    seeded, imports, loaded = _notice_seeding(), ImportEffects(), set(sys.modules)

    def take_over(collection: Collected) -> None:
        runner.guard.enabled = False
        if gc.get_threshold()[0] == YOUNG_WHILE_STARTING:
            gc.set_threshold(USUALLY_YOUNG)
        if attempt or fresh:
            # If the kernel refused the imports anything, this ends the job.
            runner.guard.touches()
        # Worked out once here, and not again in every fork.
        runner.project.loaded()
        assertions = attempt.job["assertions"] if attempt else settings["assertions"]
        if assertions or not attempt:
            runner.instrumenter.index_functions()
        _silence()
        for file, line, expression in assertions:
            try:
                runner.instrumenter.add_assertion(file, line, expression)
            except (OSError, LookupError, SyntaxError) as error:
                channel.send({"bad_assertion": f"{file}:{line}:{expression}", "reason": str(error)})
                os._exit(0)
        if attempt:
            chosen = tries.choose(attempt.job["tests"], runner.items)
            opening = Result(collected=collection, chosen=chosen, stale=sorted(runner.project.stale))
            if attempt.job["lists_imports"]:
                opening["imports"] = sharing.imports_since(loaded, runner.project)
            channel.send(opening)
            attempt.job["cases"] = [{"test": test} for tests in chosen.values() for test in tests]
            runner.perform(attempt)
        if fresh:
            if fresh["setup"]:
                runner.prepare(fresh["setup"])
            runner.perform(pool.Assignment(fresh["job"], fresh["name"], channel))
        channel.send(
            {
                "tests": list(runner.items),
                **collection,
                **imports.findings(runner.guard, runner.territory, settings["supervisor"]),
                "copy": runner.territory.tree(0).folder,
                "scratch": runner.scratch,
                "seeded": bool(seeded),
                "cores": len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count(),
            }
        )
        Server(channel, runner).serve()
        os._exit(0)

    sys.argv = ["pytest", *arguments]
    plugins: list[object] = [Plugin(runner, settings["seed"], take_over), Verdicts(runner), imports]
    if fresh:
        plugins.append(OnlyThese([case["test"] for case in fresh["job"]["cases"]]))
    wanted = attempt.job if attempt else settings["copy"]
    if wanted and not wanted["whole_suite"]:
        plugins.append(tries.OnlyTheirFiles(wanted["tests"]))
    code = pytest.main(arguments, plugins=plugins)
    sys.stdout.flush()
    os._exit(int(code))
