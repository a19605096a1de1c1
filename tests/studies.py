"""Small studies that several tests share, on the paper's assumptions, which route quickly."""

from planner.files.scenarios import examples
from planner.scenario.new_study import AS_IN_THE_PAPER, with_assumptions
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan

_EXAMPLES = [with_assumptions(example, AS_IN_THE_PAPER) for example in examples().values()]
OPENING, PAPER_1100, PAPER_800, PAPER_SEABED, PACIFIC, EUROPE_TO_ASIA, *_ = _EXAMPLES
AWKWARD = ["<b>x</b>", "**x** $a$ :red[x]", "=1+1", "@@x", "東京 & 'Ωmega'", 'Say "hi", twice']

# Four landings on a square with sides of about 222 km, and a fifth beyond its corner C.
SQUARE = PAPER_SEABED.changed(
    routing="great-circle",
    limits=[],
    landings=[
        {"name": name, "lat": lat, "lon": lon}
        for name, lat, lon in [
            ("A", 0, -30),
            ("B", 0, -28),
            ("C", 2, -28),
            ("D", 2, -30),
            ("E", 3, -27),
        ]
    ],
)
# A and E are gateways. A – B is there, and D – A can be leased for far less than it would cost.
ON_EXISTING = SQUARE.changed(
    landings=[dict(each) | {"gateway": each.name in "AE"} for each in SQUARE.landings],
    existing=[{"a": "A", "b": "B", "name": "<b>Old</b>"}, {"a": "D", "b": "A", "cost_usd": 5e5}],
    limits=[{"after_cut": True}],
)
# C, D and E are sites for one place, of which D is the nearest to the gateway A.
WITH_SITES = SQUARE.changed(
    landings=[
        dict(each) | {"gateway": each.name == "A", "site_for": "North" if each.name > "B" else None}
        for each in SQUARE.landings
    ],
    limits=[{"a": "A", "b": "North", "max_km": 330}],
)


def awkward():
    """Return the paper's cities under names that could be taken for markup."""
    landings = [
        {**dict(landing), "name": name} for landing, name in zip(PAPER_SEABED.landings, AWKWARD)
    ]
    limits = [{"a": AWKWARD[1], "b": AWKWARD[3], "max_km": 800, "max_hops": 2}]
    return PAPER_SEABED.changed(name="<i>Study</i>", landings=landings, limits=limits)


def planned(scenario, seabed=None):
    """Return a plan with every pair routed."""
    with BlockingDesigner() as designer:
        return designer.route_all(Plan(scenario, seabed))


def solved(scenario, others=(), seabed=None):
    """Return a study's Results."""
    with BlockingDesigner() as designer:
        return designer.finish(designer.results, Plan(scenario, seabed), others)
