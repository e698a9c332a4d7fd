import os
import subprocess

import pytest
from program import ROOT, Program, save_ball


def pytest_sessionfinish(session):
    """CTest shows a file as skipped if any test in it was, and none failed."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.exitstatus == 0 and reporter.stats.get("skipped"):
        session.exitstatus = 77


@pytest.fixture
def real_scans():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        if os.environ.get("CI") == "true":
            pytest.fail(f"{folder} is missing, and CI may not skip")
        pytest.skip(f"{folder} is missing")
    return folder


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the user's own cache or bookmarks."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("HOME", str(folder))
    for name in ("XDG_CACHE_HOME", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def ball(tmp_path):
    return save_ball(tmp_path / "ball.nii")


@pytest.fixture(scope="session")
def display():
    """An X server of our own. Tests under with-monado use the one that it starts instead."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-noreset"]
    with subprocess.Popen([*command, "-nolisten", "tcp"], stdout=subprocess.PIPE) as server:
        yield ":" + server.stdout.readline().decode().strip()
        server.terminate()


@pytest.fixture
def start(tmp_path, display):
    """Starts the program in a window. Every run must also end cleanly and break no rule."""
    programs = []

    def start_program(*arguments, **options):
        programs.append(Program(tmp_path / f"run{len(programs)}", display, arguments, **options))
        return programs[-1]

    yield start_program
    for program in programs:
        program.finish()
