"""What an installation needs, and the ways of starting it."""

import ast
import importlib.metadata
import os
import re
import socket
import subprocess
import sys

import pytest

from planner.files.scenarios import write_scenario
from planner.paths import HOME, PACKAGE
from tests.files.grid_samples import LAT, LON, geotiff
from tests.studies import PAPER_800


def imported_libraries():
    names = set()
    for path in [*PACKAGE.rglob("*.py"), *(HOME / "pages").glob("*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                names.add(node.module)
    return {name.partition(".")[0] for name in names} - {"planner", *sys.stdlib_module_names}


def normalised(distribution):
    return re.sub(r"[-_.]+", "-", distribution).lower()


def requirements():
    text = (HOME / "requirements.txt").read_text(encoding="utf-8")
    return {normalised(name) for name in re.findall(r"^[\w.-]+", text, flags=re.MULTILINE)}


def test_every_library_that_is_imported_is_required():
    required = requirements()
    providers = importlib.metadata.packages_distributions()
    unlisted = {
        library
        for library in imported_libraries()
        if required.isdisjoint(map(normalised, providers.get(library, [library])))
    }
    assert unlisted == set()


def run_module(*arguments, **options):
    command = [sys.executable, "-m", "planner", *arguments]
    return subprocess.run(command, capture_output=True, **options)


def test_the_module_runs_in_an_awkward_folder_on_a_legacy_console(tmp_path):
    folder = tmp_path / "José's 海 cables"
    folder.mkdir()
    (folder / "étude 1.json").write_bytes(write_scenario(PAPER_800.changed(name="Łódź to 東京")))
    variables = {
        "PYTHONIOENCODING": "cp437",
        # Warn of any file that is opened without an encoding, which Windows would misread.
        "PYTHONWARNDEFAULTENCODING": "1",
        "PYTHONWARNINGS": "always::EncodingWarning",
        "LANDFALL_CACHE": str(folder / "cache"),
    }
    arguments = ["solve", "étude 1.json", "--report", "résumé.html"]
    done = run_module(*arguments, cwd=folder, env={**os.environ, **variables})
    assert done.returncode == 0
    assert "Łódź to 東京" in done.stdout.decode()
    assert "Łódź to 東京" in (folder / "résumé.html").read_text(encoding="utf-8")
    # A warning names its file. Libraries give some, in the console's own encoding.
    assert f"{os.sep}{PACKAGE.name}{os.sep}".encode() not in done.stderr


def test_a_port_in_use_gets_one_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        _, port = taken.getsockname()
        done = run_module("--port", str(port), text=True, encoding="utf-8")
    assert done.returncode == 2
    assert "Choose another --port" in done.stderr


@pytest.mark.parametrize("moment", ["warm_up.warm_up", "streamlit_internals.run_server"])
def test_a_port_that_is_taken_during_the_start_is_not_announced(moment):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        _, port = spare.getsockname()
    script = f"""
import socket, sys
from planner.cli import main
from planner.ui.frame import warm_up
from planner.ui.widgets import streamlit_internals
warm_up.warm_up = lambda: None
step = {moment}
def after_another_server_starts(*arguments):
    global another_server
    another_server = socket.create_server(("127.0.0.1", {port}))
    step(*arguments)
{moment} = after_another_server_starts
sys.exit(main(["--port", "{port}"]))
"""
    variables = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true"}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, cwd=HOME, env=variables, timeout=120)
    assert done.returncode != 0
    assert str(port).encode() in done.stderr and b"Traceback" not in done.stderr
    assert b"Landfall is at" not in done.stdout


def test_ctrl_c_while_the_libraries_load_gives_no_traceback():
    script = """
import runpy, signal, sys
def interrupt(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
runpy.run_module("planner", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, cwd=HOME)
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"")


def test_another_programs_settings_for_proj_are_not_heeded(tmp_path):
    (tmp_path / "proj.db").write_bytes(b"")  # as useless as the database of another version
    (tmp_path / "grid.tif").write_bytes(geotiff(y=1e6 + LAT * 1e5, x=1.34e7 + LON * 1e5, crs=32609))
    script = """
import pathlib, pyproj
from planner.files.read.seabed import read_seabed
west, south, _, _ = read_seabed(pathlib.Path("grid.tif"), []).grid.extent
print(round(west, 1), round(south, 1), pyproj.network.is_network_enabled())
"""
    stray = {"PROJ_LIB": str(tmp_path), "PROJ_DATA": str(tmp_path), "PROJ_NETWORK": "ON"}
    command = [sys.executable, "-c", script]
    printed = subprocess.check_output(command, cwd=tmp_path, env={**os.environ, **stray})
    assert printed.split() == [b"-129.9", b"9.0", b"False"]
