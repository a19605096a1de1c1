"""The search as a job: what it reports, how it stops, and that it repeats itself."""

import itertools

import pytest

from planner.network.solve import solve
from planner.routing import find
from planner.study.branching import search, site_table, surface
from planner.study.branching.exploring import Explorer
from planner.study.branching.measuring import measure
from planner.study.branching.problem import UnitProblem
from planner.study.branching.search import design_with_units
from planner.study.with_units import landing_routes
from planner.support.job_control import JobControl
from tests.studies import PAPER_SEABED, planned
from tests.study.branching.samples import pair, scattered, triangle, with_units

ON_THE_GLOBE = with_units(scattered(8, seed=3), 2000, limits=[{"a": "P0", "max_stretch": 1.3}])
AT_SEA = PAPER_SEABED.changed(branching_units={"cost_usd": 1.5e6})


class Job:
    def __init__(self, scenario):
        self.plan = planned(scenario)
        self.tree = solve(self.plan.problem, "ilp")
        self.reports = []

    def run(self, earlier=None, stopped=lambda: False):
        plan = self.plan
        control = JobControl(report=self.reports.append, stopped=stopped)
        routes = landing_routes(plan)
        return design_with_units(
            plan.scenario, None, plan.problem, routes, self.tree.edges, earlier, control
        )

    def routed(self, layout):
        return measure(UnitProblem.of(self.plan.scenario, self.plan.problem), layout)


def empty_the_caches():
    site_table._tables.clear()
    surface._routes.clear()


@pytest.mark.parametrize("scenario", [ON_THE_GLOBE, AT_SEA], ids=["globe", "sea"])
def test_a_study_gives_the_same_design_whatever_was_searched_before(scenario):
    empty_the_caches()
    first = Job(scenario).run()
    assert first.units
    empty_the_caches()
    other = Job(scenario.changed(limits=[], branching_units={"cost_usd": 0})).run()
    assert Job(scenario).run(earlier=other) == first


def test_the_design_is_the_same_on_any_number_of_threads(monkeypatch):
    designs = []
    for threads in (1, 4):
        monkeypatch.setattr(surface, "ROUTING_THREADS", threads)
        empty_the_caches()
        designs.append(Job(AT_SEA).run())
    assert designs[0].units
    assert designs[0] == designs[1]


def test_each_report_meets_the_limits_and_is_cheaper_than_the_last():
    job = Job(ON_THE_GLOBE)
    answer = job.run()
    reported = [job.routed(layout) for layout in job.reports]
    costs = [job.tree.cost_usd, *(measured.cost_usd for measured in reported)]
    assert all(measured.meets_limits for measured in reported)
    assert all(later < sooner for sooner, later in itertools.pairwise(costs))
    assert job.reports[-1] == answer


def test_a_draft_is_shown_before_the_first_pass_and_leaves_the_answer_no_dearer(monkeypatch):
    job = Job(AT_SEA)
    undrafted = job.routed(job.run())
    monkeypatch.setattr(search, "MIN_LANDINGS_TO_DRAFT", 3)
    assert job.routed(job.run()).cost_usd <= undrafted.cost_usd

    monkeypatch.setattr(search, "MAX_PASSES", 0)
    monkeypatch.setattr(search._UnitSearch, "_hopeful_pass", lambda *_: None)
    job = Job(AT_SEA)
    job.run()
    (draft,) = map(job.routed, job.reports)
    assert draft.meets_limits
    assert undrafted.cost_usd <= draft.cost_usd < job.tree.cost_usd


@pytest.mark.parametrize(
    ("owner", "step"), [(Explorer, "_anneal"), (find, "find_routes")], ids=["annealing", "routing"]
)
def test_a_stopped_search_takes_no_further_step_and_keeps_a_valid_design(monkeypatch, owner, step):
    steps = []
    take_step = getattr(owner, step)

    def counted(*arguments):
        steps.append(step)
        return take_step(*arguments)

    empty_the_caches()
    job = Job(AT_SEA)
    monkeypatch.setattr(surface, "ROUTING_THREADS", 1)  # Another could have begun its step already.
    monkeypatch.setattr(owner, step, counted)
    answer = job.run(stopped=lambda: len(steps) >= 5)
    assert len(steps) == 5
    assert job.routed(answer).meets_limits


def test_a_stop_leaves_nothing_half_made_for_the_next_search():
    whole = Job(AT_SEA).run()
    empty_the_caches()
    looks = itertools.count()
    stopped_early = Job(AT_SEA).run(stopped=lambda: next(looks) > 3)
    assert stopped_early.units == ()
    assert Job(AT_SEA).run() == whole


@pytest.mark.parametrize(
    ("change", "kept"),
    [
        ({"limits": [pair(1, 2, max_stretch=1.2)]}, True),
        ({"limits": [pair(1, 2, max_stretch=1.1)]}, False),
        ({"require": [pair(1, 2)]}, False),
        ({"branching_units": {"cost_usd": 1e6}}, False),
    ],
)
def test_the_last_design_stands_while_it_fits_and_pays(change, kept):
    scenario = with_units(triangle(100))
    earlier = Job(scenario).run()
    at_once = Job(scenario.changed(**change)).run(earlier, stopped=lambda: True)
    assert at_once.units == (earlier.units if kept else ())
