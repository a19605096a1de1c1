"""Branching units, which the validator and the what-ifs know of."""

import numpy as np
import pytest

from planner.errors import WorkError
from planner.network.paths import Network
from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.solution import SolverResult, Status
from planner.network.solve import solution_of
from planner.network.validate import validate

# Landings 0, 1 and 2 meet at the unit 4, 60 km from each. Landing 3 hangs from landing 2.
EDGES = ((0, 4), (1, 4), (2, 4), (2, 3))
LENGTH_KM = np.array(
    [
        [0, 150, 150, np.inf, 60],
        [150, 0, 150, np.inf, 60],
        [150, 150, 0, 50, 60],
        [np.inf, np.inf, 50, 0, np.inf],
        [60, 60, 60, np.inf, 0],
    ]
)
STAR = Problem(
    CandidateLinks(LENGTH_KM, 10 * LENGTH_KM), hop_delay_ms=1.0, unit_count=1, unit_cost_usd=500
)


def test_a_unit_is_no_hop_and_no_delay():
    network = Network.of(STAR, EDGES)
    paths = network.table
    assert paths.hops[0, :4].tolist() == [0, 1, 1, 2]
    assert paths.delay_ms[0, :4] == pytest.approx([0, 1.176, 1.176, 1.666 + 1])
    assert network.path(0, 3)[:4] == ((0, 4, 2, 3), (0, 2, 3), 170, 2)


def test_stretch_counts_from_the_shortest_path_without_units():
    problem = STAR.adding(PathLimit(0, None, {"max_stretch": 1.0}))
    (check,) = validate(problem, EDGES)
    assert (check.b, check.stretch) == (3, pytest.approx(170 / 200))
    assert problem.stretch_base_km[0, 3] == 200


def test_the_cost_includes_the_units_and_no_bound_is_lent():
    solution = solution_of(STAR, "branching", SolverResult(EDGES), 0.0)
    assert (solution.cost_usd, solution.status, solution.gap) == (2800, Status.FEASIBLE, None)


def test_a_unit_joins_three_links():
    with pytest.raises(WorkError, match="three"):
        validate(STAR, ((0, 4), (1, 4), (1, 2), (2, 3)))


def test_a_cut_separates_landings_only():
    network = Network.of(STAR, EDGES)
    assert [network.cut_off({cable}) for cable in range(4)] == [(0,), (1,), (2, 3), (3,)]
