from argparse import BooleanOptionalAction

import configargparse
import pytest


def parse(action, default, args=(), **sources):
    parser = configargparse.ArgumentParser()
    parser.add_argument("--cache", action=action, default=default, env_var="CACHE")
    return parser.parse_args(list(args), **{"env_vars": {}, **sources}).cache


@pytest.mark.parametrize("in_file", [True, False])
@pytest.mark.parametrize("text, expected", [("true", True), ("Yes", True), ("false", False), ("0", False)])
@pytest.mark.parametrize(
    "action, default", [(BooleanOptionalAction, False), (BooleanOptionalAction, True), ("store_true", False)]
)
def test_setting(action, default, text, expected, in_file):
    source = {"config_file_contents": f"cache = {text}"} if in_file else {"env_vars": {"CACHE": text}}
    assert parse(action, default, **source) is expected


@pytest.mark.parametrize("flag, expected", [("--cache", True), ("--no-cache", False)])
def test_command_line_wins(flag, expected):
    assert parse(BooleanOptionalAction, None, [flag], config_file_contents="cache = true") is expected
