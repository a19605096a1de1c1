"""Files and links that a release saved. Add to them; never edit or remove one."""

import inspect
import json
from pathlib import Path

import pytest

import planner
from planner.files.scenarios import read_scenario, unpack
from planner.paths import HOME

SAVED = sorted(Path(__file__).parent.glob("format-*.json"))


def holds(whole, part):
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items() if key != "format")
    return len(whole) == len(part) and all(map(holds, whole, part)) if isinstance(part, list) else whole == part


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_saved_scenario_and_its_link_open_whole(path):
    scenario = read_scenario(path.read_bytes())
    assert holds(scenario.model_dump(mode="json"), json.loads(path.read_bytes()))
    assert unpack(path.with_suffix(".link").read_text().strip()) == scenario
    assert planner.solve(path)["designs"]["ilp"]["status"] == "optimal"


def test_keys_left_out_of_format_1_keep_their_meaning():
    scenario = read_scenario(b'{"format": 1, "landings": []}').model_dump(mode="json")
    defaults = {
        "routing": "seabed",
        "max_latitude": 70,
        "cost_per_km_usd": 24000,
        "allowance_percent": 0,
        "hop_delay_ms": 0,
    }
    assert holds(scenario, {**defaults, "unrepeatered_km": 400, "repeater_spacing_km": 100})
    assert list(scenario["risk"].values()) == [1.5, 1000, 3, 7, 25, 1.5]
    assert [(each["name"], each["a"]["lat"], each["b"]["lon"]) for each in scenario["crossings"]] == [
        ("Egypt", 31.07, 32.66),
        ("Panama", 9.36, -79.53),
    ]


def test_the_public_names_and_addresses_stay():
    arguments = {
        "solve": ["scenario", "methods", "time_limit_s", "seabed"],
        "routes": ["scenario", "seabed"],
        "landings": ["file"],
    }
    for name, known in arguments.items():
        assert list(inspect.signature(getattr(planner, name)).parameters)[: len(known)] == known
    assert issubclass(planner.InputError, planner.LandfallError)
    assert {"network", "landings", "limits", "routes", "compare", "what_if"} <= {
        path.stem for path in HOME.glob("pages/*.py")
    }
