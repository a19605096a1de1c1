from dataclasses import replace

import pytest

from planner.network.solution import Conflict, Solution, Status, best_of

CHEAP = Solution("ilp", Status.FEASIBLE, ((0, 1), (1, 2)), cost_usd=110, gap=0.375, bound_usd=80)
DEAR = Solution("ilp", Status.FEASIBLE, ((0, 1), (0, 2)), cost_usd=120, gap=0.2, bound_usd=100)
NOTHING, IMPOSSIBLE = Solution("ilp", Status.UNKNOWN), Solution("ilp", Status.INFEASIBLE)


@pytest.mark.parametrize("searches", [(CHEAP, DEAR), (DEAR, CHEAP)])
def test_the_cheaper_tree_is_held_against_the_higher_bound(searches):
    assert best_of(*searches) == replace(CHEAP, gap=pytest.approx(0.1), bound_usd=100)


@pytest.mark.parametrize(
    ("less", "more"),
    [
        (NOTHING, CHEAP),
        (NOTHING, IMPOSSIBLE),
        (CHEAP, replace(CHEAP, status=Status.OPTIMAL, gap=0.0)),
        (IMPOSSIBLE, replace(IMPOSSIBLE, conflict=Conflict((), minimal=False))),
    ],
)
def test_nothing_known_is_taken_back(less, more):
    assert best_of(less, more) == best_of(more, less) == best_of(more, None) == more
