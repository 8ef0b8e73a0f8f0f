"""Explains a failed job: runs its tests as it ran them, and checks that they fail as they did."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from whyred.bot.ci import recipe, workflow
from whyred.bot.ci.job import FailedJob
from whyred.bot.ci.sameness import Differences, as_in_ci
from whyred.bot.sandbox import SandboxSpec, open_sandbox
from whyred.engine import Options, Report, explain

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Rerun:
    job: FailedJob
    also_red: tuple[str, ...] = ()
    """The red tests of the run's other jobs."""
    workflow: str = ""
    """Its path, if that is known."""

    def explain(self, top: Path, options: Options, spec: SandboxSpec | None, progress: Progress) -> Report:
        """What `options` and `spec` set wins over the log. The job's commands run only in a sandbox."""
        job, written = self.job, workflow.find_job(top, self.job, self.workflow)
        is_all_named = not (job.uncollected or job.has_unnamed_failure or job.was_cut_off)
        options = replace(
            options, red_tests=options.red_tests or (job.red_tests + self.also_red) * is_all_named
        )
        if spec is None:
            return as_in_ci(explain(options, None, progress), job, self.also_red, None)
        version = recipe.python_version(job, written)
        seed = {"PYTHONHASHSEED": job.hash_seed} if job.hash_seed else {}
        spec = replace(
            spec,
            python_version=spec.python_version or version,
            env={"CI": "true", **seed, **spec.env},
            recipe=replace(
                recipe.recipe_of(job, written), may_move_root=not (options.pytest_args or options.assertions)
            ),
        )
        directory = options.root.resolve().relative_to(top).as_posix()
        with open_sandbox(top, directory, spec, progress) as launcher:
            options = launcher.fitted(options)
            # Their options exist only where the job's own plugins are installed.
            seeds = job.seeds if launcher.invocation else ()
            report = explain(replace(options, pytest_args=(*seeds, *options.pytest_args)), launcher, progress)
        differences = Differences(
            python=version not in (None, launcher.python_version),
            services=bool(written and written.has_services and not spec.network),
        )
        return as_in_ci(report, job, self.also_red, differences)
