"""Runs the command line with a sandbox of the default image."""

import json

import python_images
from job_logs import stamped

from whyred.bot.cli import main

QUICK = ("--no-base", "--without", "generation", "--without", "rescue", "--json", "../report.json")


def explain(project, log, python="3.12"):
    python_images.provide(python)
    (project.root.parent / "job.log").write_bytes(stamped(log))
    assert main(["explain", "--ci-log", "../job.log", "--install-network", "host", *QUICK]) == 0
    return json.loads((project.root.parent / "report.json").read_text())


def assert_explained(report):
    [failure] = report["failures"]
    assert (failure["status"], failure["error"], failure["site"]["file"]) == (
        "explained",
        "IndexError",
        "toll.py",
    )
