"""Stopping, searching again, newer edits and failures, with workers that finish when told."""

from dataclasses import replace

import pytest

from planner.errors import WorkError
from planner.network.solution import Status
from planner.study.designer import STOPPED, Answer, Designer
from planner.study.plan import Plan
from planner.support.job_control import JobControl
from planner.support.worker_pool import KILLED, Client
from tests.studies import PAPER_800
from tests.ui.app import WITH_UNIT

PAPER_USD = 1517.80 * 24_000  # the paper's cheapest tree within 800 km and 2 hops


class ToldDesigner(Designer):
    """`workers` makes an answer of each job's function, which it is free not to call."""

    def __init__(self):
        super().__init__(Client())
        self.workers = finishing
        self.asked = []

    def ask(self, key, function, *arguments):
        self.asked.append(key)
        return self.workers(lambda: function(*arguments, JobControl()))


def finishing(job):
    return Answer(job(), True)


def silent(job):
    return Answer(None, False)


def halfway(job):
    """Report the best tree, without its proof."""
    return Answer(job().with_bound(1e6), False)


def killed(job):
    raise WorkError(KILLED)


@pytest.fixture
def designer():
    return ToldDesigner()


def test_a_stopped_search_keeps_its_best_and_asks_for_no_more(designer):
    plan = Plan(PAPER_800)
    designer.workers = halfway
    assert not designer.design(plan, "ilp").done
    designer.stop(plan, "ilp")
    designer.asked.clear()
    design, done = designer.design(Plan(PAPER_800.changed(name="Renamed")), "ilp")
    assert (done, design.status, designer.asked) == (True, Status.FEASIBLE, [])
    assert design.cost_usd == pytest.approx(PAPER_USD)


@pytest.mark.parametrize("method", ["ilp", "local-search"])
def test_a_search_stopped_with_nothing_says_so_and_can_start_again(designer, method):
    plan = Plan(PAPER_800)
    designer.stop(plan, method)
    assert designer.design(plan, method).value.note == STOPPED
    designer.search_again(120)
    assert not designer.is_stopped(plan, method)
    assert designer.design(plan, method).value.cost_usd == pytest.approx(PAPER_USD)


def test_searching_again_never_takes_back_what_was_found(designer):
    plan = Plan(PAPER_800)
    designer.workers = halfway
    designer.design(plan, "ilp")
    designer.search_again(120)
    for designer.workers in (
        silent,
        lambda job: Answer(replace(job(), status=Status.UNKNOWN), True),
    ):
        assert designer.design(plan, "ilp").value.cost_usd == pytest.approx(PAPER_USD)


def test_a_newer_edit_gets_neither_the_older_answer_nor_its_stop(designer):
    older = Plan(PAPER_800)
    designer.design(older, "ilp")
    designer.stop(older, "ilp")
    newer = Plan(PAPER_800.changed(limits=[{"a": "Marseille", "b": "Annaba", "max_km": 740}]))
    designer.workers = silent
    assert designer.design(newer, "ilp") == (None, False)
    designer.workers = finishing
    assert designer.design(newer, "ilp").value.length_km == pytest.approx(1806.63)


def test_a_stop_of_the_search_for_units_does_not_outlast_their_price(designer):
    designer.stop(Plan(WITH_UNIT), "branching")
    assert not designer.results(Plan(WITH_UNIT)).value.recommended.units
    repriced = Plan(WITH_UNIT.changed(branching_units={"cost_usd": 200_000}))
    assert len(designer.results(repriced).value.recommended.units) == 1


def test_a_failed_worker_is_reported_and_loses_nothing(designer):
    plan = Plan(PAPER_800)
    designer.workers = halfway
    designer.design(plan, "ilp")
    designer.workers = killed
    with pytest.raises(WorkError, match="Your work is kept"):
        designer.design(plan, "ilp")
    designer.workers = silent
    assert designer.design(plan, "ilp").value.cost_usd == pytest.approx(PAPER_USD)


def test_a_failed_search_for_units_leaves_the_tree_standing(designer):
    designer.workers = lambda job: (killed if "branching" in designer.asked[-1] else finishing)(job)
    results, done = designer.results(Plan(WITH_UNIT))
    assert (done, results.with_units.note) == (True, KILLED)
    assert results.recommended.proven
