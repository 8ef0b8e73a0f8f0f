"""Without --base, the command line chooses one."""

import pytest
from checkouts import repository, run_git, write_files

from whyred.bot.default_base import choose_base


def commit(root, name):
    write_files(root, {name: ""})
    run_git(root, "add", "-A")
    run_git(root, "commit", "-qm", name)
    return run_git(root, "rev-parse", "HEAD")


@pytest.fixture
def origin(tmp_path):
    root = repository(tmp_path / "origin", {"a.py": ""})
    run_git(root, "branch", "-M", "stable")
    return root


@pytest.fixture
def clone(origin):
    run_git(origin.parent, "clone", "-q", "origin", "clone")
    return origin.parent / "clone"


def test_no_repository_and_nothing_new_give_no_base(tmp_path, clone):
    assert choose_base(tmp_path) is None
    assert choose_base(write_files(clone, {"notes.txt": "stray"})) is None


@pytest.mark.parametrize("name", ["a.py", "tests/test_new.py"])
def test_uncommitted_work_is_compared_with_head(clone, name):
    head = commit(clone, "b.py")
    assert choose_base(write_files(clone, {name: "x = 1"})) == (head, "HEAD")


def test_a_branch_is_compared_with_where_it_left_the_default_branch(origin, clone):
    fork = commit(clone, "not_pushed.py")
    run_git(clone, "checkout", "-qb", "topic")
    commit(clone, "b.py")
    commit(origin, "later.py")
    run_git(clone, "fetch", "-q")
    assert choose_base(clone) == (fork, "stable")


def test_the_default_branch_is_compared_with_what_was_pushed(origin, clone):
    commit(clone, "b.py")
    assert choose_base(clone) == (run_git(origin, "rev-parse", "HEAD"), "stable")


def test_without_a_remote_the_usual_names_are_tried(origin):
    run_git(origin, "branch", "master")
    commit(origin, "b.py")
    assert choose_base(origin) == (run_git(origin, "rev-parse", "master"), "master")
