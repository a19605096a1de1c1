import base64
import json
import zlib

import numpy as np
import pytest

from planner.errors import InputError
from planner.files import scenarios
from planner.study.plan import Plan
from tests.studies import PAPER_800, PAPER_SEABED, awkward

PLAIN = json.loads(scenarios.write_scenario(PAPER_SEABED))


@pytest.mark.parametrize(
    "scenario",
    [awkward(), PAPER_800.changed(crossings=[], options=[{"name": "A", "scenario": PAPER_SEABED}])],
)
def test_a_scenario_survives_its_file_and_its_link(scenario):
    text = scenarios.write_scenario(scenario).decode()
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert scenarios.read_scenario(text.replace("\n", "\r\n").encode(encoding)) == scenario
    assert scenarios.unpack(scenarios.pack(scenario)) == scenario


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "format"),
        ({"limts": []}, "Did you mean “limits”"),
        ({"limits": [{"a": "Palma", "b": "Annaba", "max_kms": 5}]}, "max_kms"),
        ({"limits": [{"a": "Palma", "b": "Annaba", "max_hops": 0}]}, "max_hops"),
        ({"limits": [{"a": "Palma", "b": "Annaba", "max_km": True}]}, "a number"),
        ({"limits": [{"a": "Palma", "b": "Palma", "max_km": 5}]}, "itself"),
        ({"limits": [{"a": "Palmma", "max_km": 5}]}, "Palmma"),
        ({"cost_per_km_usd": float("inf")}, "finite"),
        ({"landings": PLAIN["landings"] * 2}, "Two landings"),
        ({"landings": [{"name": f"{n}", "lat": 0, "lon": 0} for n in range(1001)]}, "1000"),
        (
            {"landings": [*PLAIN["landings"], {"name": "Madrid", "lat": 40.4, "lon": -3.7}]},
            "Madrid.*100 km",
        ),
    ],
)
def test_a_refusal_names_its_cause(change, words):
    with pytest.raises(InputError, match=words):
        Plan(scenarios.read_scenario(json.dumps({**PLAIN, **change}).encode()))


def test_a_key_given_twice_is_not_dropped():
    with pytest.raises(InputError, match="twice"):
        scenarios.read_scenario(b'{"landings": [], "limits": [{"max_km": 5}], "limits": []}')


def test_a_link_is_bounded_both_ways():
    points = np.random.default_rng(0).uniform(-60, 60, (900, 2))
    large = PAPER_SEABED.changed(
        routing="great-circle",
        limits=[],
        landings=[{"name": f"{lat}", "lat": lat, "lon": lon} for lat, lon in points.tolist()],
    )
    assert scenarios.pack(large) is None
    padded = b'{"landings": []' + b" " * 2 * scenarios.MAX_LINK_BYTES + b"}"
    for packed in (
        base64.urlsafe_b64encode(zlib.compress(padded)).decode(),
        scenarios.pack(PAPER_800)[:-9],
        "é",
    ):
        with pytest.raises(InputError, match="link is damaged"):
            scenarios.unpack(packed)
