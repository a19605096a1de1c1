import json
import socket

import pytest

from planner.cli import main
from planner.files.export.formats import EXPORTS
from planner.files.scenarios import write_scenario
from tests.files.samples import ESRI, table
from tests.studies import PAPER_800


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper.json").write_bytes(write_scenario(PAPER_800))
    (tmp_path / "sites.csv").write_text(table("{};{};{}", ""), encoding="cp1252")
    (tmp_path / "grid.asc").write_text(ESRI)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_solve_prints_json_or_tables(run):
    status, out, _ = run("solve paper.json --json")
    designs = json.loads(out)["designs"]
    assert (status, list(designs)) == (0, ["unconstrained", "ilp", "prim"])
    assert designs["ilp"]["limits"] == [
        {
            "a": "Marseille",
            "b": "Annaba",
            "length_km": 748.8,
            "hops": 2,
            "delay_ms": 7.33824,
            "met": True,
        }
    ]
    assert "adds 101 km and $2.4M (+7.2%)" in run("solve paper.json")[1]


def test_solve_writes_every_export(run, tmp_path):
    assert (
        run(
            "solve paper.json --method prim " + " ".join(f"--{name} out.{name}" for name in EXPORTS)
        )[0]
        == 0
    )
    assert all((tmp_path / f"out.{name}").stat().st_size > 1000 for name in EXPORTS)


def test_routes_and_landings(run):
    assert len(json.loads(run("routes paper.json")[1])["features"]) == 15
    status, out, notices = run("landings sites.csv")
    assert (status, out, "cp1252" in notices) == (0, table(), True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve missing.json", "cannot be read"),
        ("solve sites.csv", "JSON"),
        ("solve paper.json --time-limit nan", "time limit"),
        ("solve paper.json --seabed grid.asc", "no effect"),
        ("solve paper.json --kml no/where.kml", "cannot be written"),
        ("landings .", "cannot be read"),
    ],
)
def test_bad_input_gets_one_message(run, line, words):
    status, out, message = run(line)
    assert (status, out, message.count("\n"), words in message) == (2, "", 1, True)


def test_a_port_in_use_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, message = run(f"--port {taken.getsockname()[1]}")
    assert (status, "--port" in message) == (2, True)
