"""The validator on networks with loops."""

import math
from dataclasses import replace

import numpy as np
import pytest

from planner.errors import WorkError
from planner.network.paths import Network
from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.validate import check, inspect, validate

RING = ((0, 1), (1, 2), (2, 3), (0, 3))


def on(edges, lengths_km, **keys):
    km = np.full((np.max(edges) + 1,) * 2, np.inf)
    for (a, b), length_km in zip(edges, lengths_km):
        km[a, b] = km[b, a] = length_km
    return Problem(CandidateLinks(km, km), loops=True, **keys)


def ring(**keys):
    return on(RING, [100, 200, 300, 400], **keys)


def test_a_check_names_the_worst_cut_and_the_path_then():
    problem = ring(limits=(PathLimit(0, 1, {"max_km": 800}, after_cut=True),), hop_delay_ms=1)
    (found,) = inspect(problem, RING).checks
    assert (found.met, found.cut, found.length_km, found.hops) == (False, 0, 900, 3)
    assert (found.delay_ms, found.stretch) == pytest.approx((0.0098 * 900 + 2, 9))


def test_gateways_join_landings_but_serve_no_bound():
    limits = PathLimit(0, 1, {}, after_cut=True), PathLimit(0, 1, {"max_km": 9999}, after_cut=True)
    joined, bounded = inspect(ring(limits=limits, gateways=(0, 3)), RING[:3]).checks
    assert (joined.met, bounded.met, bounded.length_km) == (True, False, math.inf)


def test_a_branching_unit_is_no_hop_after_a_cut():
    edges = ((0, 1), (0, 3), (1, 3), (2, 3))
    problem = on(edges, [80, 50, 50, 50], unit_count=1)
    found = check(problem, Network.of(problem, edges), PathLimit(0, 1, {"max_hops": 1}), {0})
    assert (found.met, found.hops, found.stretch) == (True, 1, 1.25)


@pytest.mark.parametrize(
    ("edges", "change"),
    [
        (RING[:3], {"limits": (PathLimit(None, None, {}, after_cut=True),)}),
        (RING[:2], {}),
        (RING, {"forbid": ((1, 0),)}),
        (RING[:3], {"require": ((3, 0),)}),
        (RING, {"loops": False}),
    ],
)
def test_a_network_that_the_problem_does_not_allow_is_refused(edges, change):
    with pytest.raises(WorkError):
        validate(replace(ring(), **change), edges)
