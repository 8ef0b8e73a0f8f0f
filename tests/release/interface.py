"""Lists what users can build on. Run on a release's code, it writes that release's file here."""

import argparse
import dataclasses
import importlib
import inspect
import json
import sys
from pathlib import Path

import yaml

from whyred.bot import cli

FUNCTIONS = {
    "whyred.engine": ["explain"],
    "whyred.bot.report_file": ["read", "write", "loads", "dumps", "merge"],
    "whyred.bot.redact": ["redact", "hide_values"],
    "whyred.bot.render": ["markdown", "Links"],
    "whyred.bot.sandbox": ["open_sandbox", "SandboxSpec"],
    "whyred.bot.render.view": ["Entry"],
    "whyred.engine.options": ["Options", "Assertion"],
}


def flags(command):
    (commands,) = (
        each for each in cli.build_parser(command)._actions if isinstance(each, argparse._SubParsersAction)
    )
    return [flag for action in commands.choices[command]._actions for flag in action.option_strings]


def interface(root):
    """`names` may grow anywhere. `parameters` may grow only at the end."""
    action = yaml.safe_load((root / "action.yml").read_text())
    report = importlib.import_module("whyred.engine.report")
    callables = {
        f"{module}.{name}": getattr(importlib.import_module(module), name)
        for module, names in FUNCTIONS.items()
        for name in names
    }
    callables |= {
        f"whyred.engine.report.{name}": each
        for name, each in vars(report).items()
        if dataclasses.is_dataclass(each)
    }
    names = {"inputs": list(action["inputs"]), "outputs": list(action["outputs"])}
    names |= {f"whyred {command}": flags(command) for command in ("explain", "publish", "action")}
    # A template reads an entry's fields, and never makes one.
    names["entry"] = list(inspect.signature(callables.pop("whyred.bot.render.view.Entry")).parameters)
    return {
        "names": names,
        "parameters": {name: list(inspect.signature(each).parameters) for name, each in callables.items()},
    }


if __name__ == "__main__":
    print(json.dumps(interface(Path(sys.argv[1])), indent=1))
