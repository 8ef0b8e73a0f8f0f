import sys

import pytest
from parcels import FILES
from support import Project

from whyred.bot.issue import reproducer
from whyred.bot.issue.making import Maker
from whyred.bot.issue.rehearsal import Rehearsal
from whyred.engine.lab.local import LocalLauncher


@pytest.fixture
def project(tmp_path, monkeypatch):
    project = Project(tmp_path / "project").write(FILES)
    monkeypatch.chdir(project.root)
    return project


@pytest.fixture
def make(project):
    def make(body):
        account, launcher = reproducer.find(body).account, LocalLauncher(project.root, sys.executable)
        return Maker(account, Rehearsal(launcher, project.root, (), account.session.arguments)).make()

    return make
