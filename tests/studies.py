"""Small studies that several tests share, on the paper's assumptions, which route quickly."""

from planner.files.scenarios import examples
from planner.scenario.new_study import AS_IN_THE_PAPER, with_assumptions
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan

_EXAMPLES = [with_assumptions(example, AS_IN_THE_PAPER) for example in examples().values()]
OPENING, PAPER_1100, PAPER_800, PAPER_SEABED, PACIFIC, EUROPE_TO_ASIA, *_ = _EXAMPLES
AWKWARD = ["<b>x</b>", "**x** $a$ :red[x]", "=1+1", "@@x", "東京 & 'Ωmega'", 'Say "hi", twice']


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
