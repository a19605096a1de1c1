"""Paths and checks on networks of any shape, against a listing of every simple path."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.errors import WorkError
from planner.network.paths import Network
from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.validate import check, inspect, validate

LANDINGS = 4
NODES = 5  # The last is a branching unit.
HOP_MS = 0.5
PAIRS = list(itertools.combinations(range(NODES), 2))
CABLES = st.lists(st.tuples(st.sampled_from(PAIRS), st.integers(0, 200)), max_size=8)
CUTS = st.sets(st.integers(0, 7), max_size=2)
SQUARE_KM = 100 * (1 - np.eye(4))
RING = ((0, 1), (1, 2), (2, 3), (0, 3))


def network_of(cables):
    return Network([ends for ends, _ in cables], [km for _, km in cables], NODES, LANDINGS, HOP_MS)


def every_path(cables, lost, nodes, end, km=0):
    """Yield the length, the hops and the delay of each simple path that goes on from `nodes`."""
    if nodes[-1] == end:
        hops = 1 + sum(node < LANDINGS for node in nodes[1:-1])
        yield km, hops, 0.0098 * km + HOP_MS * (hops - 1)
        return
    for number, (ends, length_km) in enumerate(cables):
        for here, there in (ends, ends[::-1]):
            if here == nodes[-1] and there not in nodes and number not in lost:
                yield from every_path(cables, lost, [*nodes, there], end, km + length_km)


@given(CABLES, CUTS)
def test_the_quickest_path_is_found_with_any_cables_cut(cables, lost):
    network = network_of(cables)
    for a, b in itertools.permutations(range(LANDINGS), 2):
        least_ms = min((ms for *_, ms in every_path(cables, lost, [a], b)), default=math.inf)
        path = network.path(a, b, lost)
        assert (path.delay_ms if path else math.inf) == pytest.approx(least_ms)
        if path:
            assert lost.isdisjoint(path.cables)
            assert sum(cables[number][1] for number in path.cables) == path.length_km
        if not lost:
            assert network.table.delay_ms[a, b] == pytest.approx(least_ms)


@given(CABLES, CUTS, st.integers(1, 400), st.integers(1, 3), st.sampled_from([None, 0]))
def test_a_limit_is_met_only_by_one_path_within_all_its_bounds(cables, lost, km, hops, hub):
    links = np.ones((NODES, NODES))
    problem = Problem(CandidateLinks(links, links), hop_delay_ms=HOP_MS, unit_count=1)
    limit = PathLimit(hub, None, {"max_km": km, "max_hops": hops})
    met = all(
        any(path[0] <= km and path[1] <= hops for path in every_path(cables, lost, [a], b))
        for a, b in zip(*limit.pairs(LANDINGS))
    )
    assert check(problem, network_of(cables), limit, lost).met == met


def test_a_ring_loses_nobody_to_one_cut_and_is_split_by_two():
    ring = Network.of(Problem(CandidateLinks(SQUARE_KM, SQUARE_KM)), RING)
    assert [ring.cut_off({cable}) for cable in range(4)] == [()] * 4
    assert ring.cut_off({0, 1}) == (1,)


def test_inspecting_reports_what_a_solver_would_be_refused_for():
    limits = PathLimit(0, 3, {"max_hops": 1}), PathLimit(0, 2, {"max_km": 150})
    problem = Problem(CandidateLinks(SQUARE_KM, SQUARE_KM), limits)
    checks, cut_off, faults = inspect(problem, RING)
    assert ([each.met for each in checks], cut_off, faults) == ([True, False], (), ())
    with pytest.raises(WorkError, match="not a tree"):
        validate(problem, RING)

    checks, cut_off, faults = inspect(replace(problem, forbid=((1, 0),)), RING[:2])
    assert (checks[0].length_km, cut_off, faults) == (math.inf, (3,), ("uses a forbidden link",))


@given(CABLES, CUTS)
def test_all_delays_at_once_are_those_of_the_quickest_paths(cables, lost):
    delays_ms = network_of(cables).delays_ms(lost)
    for a, b in itertools.permutations(range(LANDINGS), 2):
        least_ms = min((ms for *_, ms in every_path(cables, lost, [a], b)), default=math.inf)
        assert delays_ms[a, b] == pytest.approx(least_ms, abs=1e-9)
