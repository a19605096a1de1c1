"""Each kind of search by itself, with no tree to start from, against a listing of all trees."""

import math

import pytest

from planner.support.job_control import JobControl
from planner.trees.centres import diameters_of
from planner.trees.exact import frontier
from planner.trees.exact.centred_search import CentredSearch
from planner.trees.exact.search import layered_search, plain_search, rooted_search
from planner.trees.heuristics.levels import layers_of
from planner.trees.to_arrays import arrays_of
from tests.trees.problems import binding_problem, impossible_problem

ROUNDING = 1e-11


def layered(arrays):
    layers = layers_of(arrays)
    return layered_search(arrays, layers.hub, layers.deepest)


def centred(arrays):
    return CentredSearch(arrays, diameters_of(arrays)[0])


def assert_exact(problem, listing, make_search):
    """Run a frontier to its end. Wherever it might be stopped, its bound must hold."""
    arrays = arrays_of(problem)
    optimum = listing.optimum()
    found = []
    link_status = plain_search(arrays).start
    front = frontier.Frontier(make_search(arrays), link_status, 0.0, found.append, JobControl())
    while not front.finished:
        front.advance()
        assert front.bound <= optimum * (1 + ROUNDING)
    trees = [listing.number(edges) for edges in found]
    assert listing.meeting()[trees].all()
    assert listing.cost[trees].min(initial=math.inf) == pytest.approx(optimum, rel=ROUNDING, abs=0)


@pytest.fixture(params=["dives", "splits"])
def either_way(request, monkeypatch):
    """A dive finishes nearly every problem this small, so splitting is also tried with none."""
    if request.param == "splits":
        monkeypatch.setattr(frontier, "DIVE_SHARE", -1)
        monkeypatch.setattr(frontier, "DIVE_NODES", 1)


@pytest.mark.parametrize("make_search", [plain_search, rooted_search])
def test_the_general_searches(make_search, either_way):
    for seed in range(200, 300):
        assert_exact(*binding_problem(seed), make_search)
    for seed in range(20):
        assert_exact(*impossible_problem(seed), make_search)


def test_the_layered_search(either_way):
    for seed in range(40):
        assert_exact(*binding_problem(seed, 6, "hub", "max_hops"), layered)


@pytest.mark.parametrize("key", ["max_km", "max_hops", "max_ms"])
def test_the_centred_search(key, either_way):
    for seed in range(40):
        assert_exact(*binding_problem(seed, 6, "every pair", key), centred)


def test_the_special_searches_beside_other_limits(either_way):
    searched = {layered: 0, centred: 0}
    for seed in range(120):
        problem, listing = binding_problem(seed, 6, "mixed")
        arrays = arrays_of(problem)
        layers = layers_of(arrays)
        suits = {layered: layers and layers.hub is not None, centred: diameters_of(arrays)}
        for make_search in filter(suits.get, suits):
            assert_exact(problem, listing, make_search)
            searched[make_search] += 1
    assert min(searched.values()) >= 10
