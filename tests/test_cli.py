import errno
import json
import re
import socket
from pathlib import Path

import pytest
from pyproj import Geod

from planner import api
from planner.cli import main
from planner.exports.formats import EXPORTS
from planner.files.scenarios import write_scenario
from planner.routing import all_pairs
from planner.study import blocking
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
    assert "adds 102 km and $2.4M (+7.2%)" in run("solve paper.json")[1]


def test_solve_writes_every_export(run, tmp_path):
    assert (
        run(
            "solve paper.json --method prim " + " ".join(f"--{name} out.{name}" for name in EXPORTS)
        )[0]
        == 0
    )
    assert all((tmp_path / f"out.{name}").stat().st_size > 1000 for name in EXPORTS)


def test_solve_writes_the_globe_as_one_page_that_loads_no_other_file(run):
    assert run("solve paper.json --globe globe.html")[0] == 0
    page = Path("globe.html").read_text(encoding="utf-8")
    assert all(name in page for name in PAPER_800.names)
    assert "adds 102 km" in page and "_GlobeView" in page
    markup = re.sub(r"(?s)(<script[^>]*>).*?</script>", r"\1", page)
    assert not re.search(r"""\b(src|href)=["']?(?!["']|data:|#)""", markup)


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
        ("solve paper.json --method branching", "branching_units"),
        ("landings .", "cannot be read"),
    ],
)
def test_bad_input_gets_one_message(run, line, words):
    status, out, message = run(line)
    assert (status, out, message.count("\n"), words in message) == (2, "", 1, True)


@pytest.mark.parametrize("target", ["no/where.html", ".", "paper.json/under.html"])
def test_an_export_that_cannot_be_written_is_refused_before_solving(run, target, monkeypatch):
    monkeypatch.setattr(api, "designs_of", lambda *_: pytest.fail("It was solved."))
    before = Path("sites.csv").read_bytes()
    status, _, message = run(f"solve paper.json --report {target} --kml sites.csv --geojson new")
    assert (status, "cannot be written" in message) == (2, True)
    assert (Path("sites.csv").read_bytes(), Path("new").exists()) == (before, False)


def test_a_full_disk_does_not_lose_the_answer(run, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    status, out, message = run("solve paper.json --json --kml out.kml")
    assert (status, "No space left" in message) == (2, True)
    assert json.loads(out)["designs"]["ilp"]["status"] == "optimal"


def test_a_port_in_use_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, message = run(f"--port {taken.getsockname()[1]}")
    assert (status, "--port" in message) == (2, True)


def write_open_sea(path, points, **keys):
    landings = [{"name": f"{lon} {lat}", "lon": lon, "lat": lat} for lon, lat in points]
    path.write_text(json.dumps({"landings": landings, **keys}))


def test_routes_are_found_in_a_pool_of_workers(run, tmp_path, monkeypatch):
    def here(*arguments):
        raise AssertionError("A route was worked out in this process.")

    monkeypatch.setattr(blocking, "PAIRS_FOR_WORKERS", 0)
    monkeypatch.setattr(all_pairs, "WORKERS", 2)
    monkeypatch.setattr("planner.routing.find.find_routes", here)
    write_open_sea(tmp_path / "sea.json", [(-40, 20), (-41, 22), (-43, 20.5)])
    features = json.loads(run("routes sea.json")[1])["features"]
    assert len(features) == 3
    for feature in features:
        start, *_, end = feature["geometry"]["coordinates"]
        direct_km = Geod(ellps="WGS84").inv(*start, *end)[2] / 1000
        assert feature["properties"]["length_km"] == pytest.approx(direct_km, rel=0.003)


def test_a_ridge_in_the_users_seabed_lengthens_the_route(run, tmp_path):
    # Cells of 0.01 degrees on the equator, with a ridge 3 km high that runs north and south.
    row = " ".join(str(-4000 + max(0, 3000 - 600 * abs(column - 20))) for column in range(41))
    header = "ncols 41\nnrows 41\nxllcenter -30.2\nyllcenter -0.2\ncellsize 0.01\n"
    (tmp_path / "ridge.asc").write_text(header + "\n".join([row] * 41))
    write_open_sea(tmp_path / "sea.json", [(-30.1, 0), (-29.9, 0)])
    status, out, _ = run("solve sea.json --json --seabed ridge.asc")
    flank_km = 5 * 1.1132
    expected_km = 2 * flank_km + 2 * (flank_km**2 + 3**2) ** 0.5
    assert status == 0
    assert json.loads(out)["designs"]["ilp"]["length_km"] == pytest.approx(expected_km, rel=0.01)


def test_units_join_the_default_methods(run, tmp_path):
    keys = {"routing": "great-circle", "branching_units": {"cost_usd": 0}}
    write_open_sea(tmp_path / "sea.json", [(0, 0), (2, 0), (1, 1.7)], **keys)
    designs = json.loads(run("solve sea.json --json")[1])["designs"]
    assert list(designs) == ["unconstrained", "ilp", "prim", "branching"]
    (unit,) = designs["branching"]["units"]
    assert [link["b"] for link in designs["branching"]["links"]] == [unit["name"]] * 3
    assert "units" not in designs["ilp"]
