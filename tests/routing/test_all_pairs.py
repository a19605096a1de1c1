import pytest

from planner.routing import all_pairs
from planner.routing.all_pairs import RouteTable
from planner.routing.route import RouteSettings
from planner.study.plan import Plan
from planner.support.worker_pool import Client
from tests.studies import PAPER_SEABED, planned

POSITIONS = [(5.0, 40.0), (6.0, 41.0), (7.0, 40.0), (6.0, 39.0)]


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LANDFALL_CACHE", str(tmp_path))


def filled(positions):
    table = RouteTable(RouteSettings.standard(), positions)
    while not table.advance(Client(), None):
        pass
    return table


def test_known_routes_are_not_found_again():
    first = filled(POSITIONS[:3])
    second = RouteTable(RouteSettings.standard(), POSITIONS[::-1])
    assert second.found == first.found
    assert len(second.missing) == 3
    assert not RouteTable(RouteSettings(max_latitude=60), POSITIONS).found


def test_other_data_of_the_same_size_serves_no_old_route(tmp_path, monkeypatch):
    monkeypatch.setattr(all_pairs, "DATA", tmp_path)
    monkeypatch.setattr(all_pairs, "_edition", all_pairs._edition.__wrapped__)
    (tmp_path / "depth.nc").write_bytes(b"old")
    filled(POSITIONS[:2])
    assert RouteTable(RouteSettings.standard(), POSITIONS[:2]).complete
    (tmp_path / "depth.nc").write_bytes(b"new")
    assert not RouteTable(RouteSettings.standard(), POSITIONS[:2]).found


def test_renaming_a_zone_keeps_the_routes_and_renames_the_reason():
    def study(name):
        ring = [[4, 39], [5.5, 39], [5.5, 40.5], [4, 40.5], [4, 39]]
        zone = {
            "name": name,
            "closed": True,
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        landings = [{"name": f"{lon}", "lon": lon, "lat": lat} for lon, lat in POSITIONS[:2]]
        return PAPER_SEABED.changed(landings=landings, limits=[], zones=[zone])

    assert "“Old”" in planned(study("Old")).route(0, 1).reason
    renamed = Plan(study("New"))
    assert renamed.routed
    assert "“New”" in renamed.route(0, 1).reason
