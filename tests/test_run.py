"""The launcher, run.py, with pip stood in for."""

import platform
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import run


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    folder = tmp_path / "José's cables"
    folder.mkdir()
    for name in run.SPECIFICATIONS:
        (folder / name).touch()
    monkeypatch.setattr(run, "CHECKOUT", folder)
    return folder


class Recorded(run.Environment):
    """An environment whose Python is the tests' own, and which notes what it would do."""

    def __init__(self, folder):
        super().__init__(folder)
        self.steps = []

    def program(self, name):
        return sys.executable if self.folder.exists() else super().program(name)

    def _create(self):
        self.steps.append("create")
        self.folder.mkdir(exist_ok=True)
        self.receipt.unlink(missing_ok=True)

    def _install(self, requirements):
        self.steps.append(requirements[0])


def prepared(checkout, with_tools):
    environment = Recorded(checkout / ".venv")
    environment.prepare(with_tools)
    return environment.steps


def test_only_what_is_missing_is_installed(checkout):
    assert prepared(checkout, with_tools=False) == ["create", "."]
    assert prepared(checkout, with_tools=False) == []
    assert prepared(checkout, with_tools=True) == [".[dev]"]
    assert prepared(checkout, with_tools=False) == []
    (checkout / "requirements.txt").write_bytes(b"numpy>=2")
    assert prepared(checkout, with_tools=False) == ["."]


def test_an_environment_that_was_moved_is_made_anew(checkout, monkeypatch):
    prepared(checkout, with_tools=False)
    moved = checkout.rename(checkout.with_name("moved"))
    monkeypatch.setattr(run, "CHECKOUT", moved)
    assert prepared(moved, with_tools=False) == ["create", "."]


def test_an_environment_of_another_python_is_made_anew(checkout, monkeypatch):
    prepared(checkout, with_tools=False)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 99, 0))
        steps = prepared(checkout, with_tools=False)
    assert steps == ["create", "."]


def test_an_environment_for_another_processor_is_made_anew(checkout, monkeypatch):
    prepared(checkout, with_tools=False)
    monkeypatch.setattr(platform, "machine", lambda: "another")
    assert prepared(checkout, with_tools=False) == ["create", "."]


def test_the_checkout_is_found_from_anywhere_with_no_pth_file(checkout, tmp_path, monkeypatch):
    (checkout / "planner").mkdir()
    (checkout / "planner/__init__.py").write_text("ANSWER = 42")
    (checkout / "planner/__main__.py").write_text("import planner; print(planner.ANSWER)")
    environment = run.Environment(checkout / ".venv")
    venv.create(environment.folder)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": environment.folder}))

    def install_as_pip_does(requirements):
        (packages / "_landfall_planner.pth").write_text(str(checkout), encoding="utf-8")

    monkeypatch.setattr(environment, "is_stale", lambda: False)
    monkeypatch.setattr(environment, "_install", install_as_pip_does)
    environment.prepare(with_tools=False)
    assert list(packages.glob("*.pth")) == []
    command = [environment.program("python"), "-I", "-m", "planner"]
    assert subprocess.check_output(command, cwd=tmp_path).strip() == b"42"


def test_an_old_python_gets_one_sentence_and_no_traceback():
    script = "import runpy, sys; sys.version_info = (3, 9, 6); "
    script += "runpy.run_path('run.py', run_name='__main__')"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=run.CHECKOUT, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert done.stderr.startswith("Landfall needs Python 3.11 or later, and this is Python 3.9.")


@pytest.mark.parametrize(
    ("log", "system", "advice"),
    [
        ("ERROR: Unknown compiler(s): [['c++'], ['g++']]", "linux", "apt install g++"),
        ("ERROR: Unknown compiler(s): [['icl'], ['cl']]", "win32", "3.13 for x64"),
        ("xcrun: error: invalid active developer path", "darwin", "xcode-select"),
        ("ValueError: did not find HDF5 headers", "darwin", "brew install"),
        ("proj executable not found. Please set the PROJ_DIR", "darwin", "macOS 14"),
        ("GDAL_VERSION must be provided as an environment variable", "win32", "for x64"),
        ("broken by 'NewConnectionError(...)'", "win32", "Connect to the internet"),
        ("No space left on device", "linux", "No space left on device"),
    ],
)
def test_a_failed_installation_is_explained(log, system, advice):
    assert advice in run.diagnosis(f"Collecting scikit-fmm\n{log}\n", system)


def test_every_requirement_has_a_lowest_version_to_try():
    requirements = (run.CHECKOUT / "requirements.txt").read_text(encoding="utf-8")
    lines = [line for line in requirements.splitlines() if line and not line.startswith("#")]
    assert len(run.lowest_versions(requirements)) == len(lines)
    assert run.lowest_versions("pulp>=3.3.1,<4  # why\n") == ("pulp==3.3.1",)
