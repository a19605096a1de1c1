"""Small studies that several tests share."""

from planner.files.scenarios import examples
from planner.study.plan import Plan

OPENING, PAPER_1100, PAPER_800, PAPER_SEABED, PACIFIC, EUROPE_TO_ASIA = examples().values()
AWKWARD = ["<b>x</b>", "**x** $a$ :red[x]", "=1+1", "@@x", "東京 & 'Ωmega'", 'Say "hi", twice']


def awkward():
    """Return the paper's cities under names that could be taken for markup."""
    landings = [
        {**dict(landing), "name": name} for landing, name in zip(PAPER_SEABED.landings, AWKWARD)
    ]
    limits = [{"a": AWKWARD[1], "b": AWKWARD[3], "max_km": 800, "max_hops": 2}]
    return PAPER_SEABED.changed(name="<i>Study</i>", landings=landings, limits=limits)


def planned(scenario, seabed=None):
    return Plan(scenario, seabed).finish_routing()
