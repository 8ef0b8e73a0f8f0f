import io
import os
import shutil
import tarfile

import pytest
from checkouts import repository, run_git, write_files

from whyred.bot.sandbox.sources import write_archive
from whyred.engine import WhyredError


def copied(top, directory=".", extra_files=None):
    buffer = io.BytesIO()
    write_archive(buffer, top, directory, extra_files or {})
    buffer.seek(0)
    with tarfile.open(fileobj=buffer) as archive:
        return {member.name.removeprefix("workspace/"): member for member in archive if not member.isdir()}


def test_tracked_and_new_files_go_in_but_no_credentials_or_environments(tmp_path):
    repository(tmp_path, {"é b.py": "", "gone.py": "", "tests/.env": "A=1", ".gitignore": "ignored.txt"})
    (tmp_path / "gone.py").unlink()
    untracked = [
        "new.py",
        "ignored.txt",
        ".env",
        "gha-creds-1a.json",
        ".ssh/id",
        "py/pyvenv.cfg",
        "py/lib/x.py",
    ]
    write_files(tmp_path, dict.fromkeys(untracked, ""))
    assert set(copied(tmp_path)) == {"é b.py", "tests/.env", ".gitignore", "new.py"}


def test_without_git_everything_else_goes_in(tmp_path):
    names = ["a/b.py", ".netrc", "a/__pycache__/b.pyc", ".venv/pyvenv.cfg", "a/.git/config"]
    write_files(tmp_path, dict.fromkeys(names, ""))
    os.mkfifo(tmp_path / "pipe")
    assert set(copied(tmp_path)) == {"a/b.py"}


def test_a_submodule_goes_in_without_its_git_directory(tmp_path):
    repository(tmp_path / "vendor", {"lib.py": ""})
    repository(tmp_path, {"app.py": ""})
    assert "160000" in run_git(tmp_path, "ls-files", "--stage", "vendor")
    assert set(copied(tmp_path)) == {"app.py", "vendor/lib.py"}


def test_links_are_not_followed(tmp_path):
    outside = write_files(tmp_path / "outside", {"key": "private"})
    top = repository(tmp_path / "repo", {"data/key": "public"})
    shutil.rmtree(top / "data")
    (top / "data").symlink_to(outside)
    (top / "link").symlink_to(outside / "key")
    assert {name: member.issym() for name, member in copied(top).items()} == {"data": True, "link": True}


def test_scripts_stay_executable(tmp_path):
    write_files(tmp_path, {"run": ""})
    (tmp_path / "run").chmod(0o755)
    assert copied(tmp_path)["run"].mode == 0o755


def test_extra_files_go_into_the_project_and_nowhere_else(tmp_path):
    assert copied(tmp_path, "lib", {"test_issue.py": b"abc"})["lib/test_issue.py"].size == 3
    for name in ("../../etc/x", "/etc/x"):
        with pytest.raises(WhyredError, match="outside the repository"):
            copied(tmp_path, "lib", {name: b""})
