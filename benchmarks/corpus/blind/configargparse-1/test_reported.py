import argparse

import configargparse


def test_colour_is_switched_on_in_the_file():
    parser = configargparse.ArgumentParser()
    parser.add_argument("--colour", action=argparse.BooleanOptionalAction, default=False)
    assert parser.parse_args([], config_file_contents="colour = true").colour is True
