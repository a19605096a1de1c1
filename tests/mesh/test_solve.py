import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.mesh import flow_model, plane_problem
from planner.errors import WorkError
from planner.mesh.problem import Cable, Hazard, MeshLimit, MeshProblem, Presence
from planner.mesh.relaxation import Relaxation
from planner.mesh.shared import Rule, Status
from planner.mesh.solve import solve
from planner.mesh.standing import OUTSIDE, Cut, standing, validate
from planner.support.job_control import JobControl

EVERYONE = MeshLimit(None, None, {}, after_cut=True)
RING = tuple(Cable(a, (a + 1) % 4, km, km) for a, km in enumerate([100, 200, 300, 400]))


def stopping_after(looks, report=lambda result: None):
    count = itertools.count()
    return JobControl(report=report, stopped=lambda: next(count) >= looks)


@pytest.mark.parametrize("kind", ["three pairs", "two hubs", "existing", "backup", "hub hops"])
def test_it_agrees_with_a_flow_model(kind):
    problem = plane_problem(kind, 5 if kind == "backup" else 7, seed=1)
    result = solve(problem)
    assert result.status == Status.OPTIMAL
    assert result.cost_usd == pytest.approx(flow_model(problem, math.inf).cost_usd)


def test_a_search_that_is_stopped_at_any_point_says_only_what_is_true():
    problem = plane_problem("hub hops", 11, seed=2)
    cheapest = solve(problem).cost_usd
    seen = set()
    for looks in [0, *np.geomspace(1, 20_000, 30).astype(int)]:
        reports = []
        result = solve(problem, control=stopping_after(looks, reports.append))
        seen.add(result.status)
        for each in [*reports, result]:
            assert each.bound_usd <= cheapest * (1 + 1e-9)
            if each.found:
                validate(problem, each.cables)
    assert seen == {Status.UNKNOWN, Status.FEASIBLE, Status.OPTIMAL}


def test_a_design_is_reported_before_the_proof_begins():
    reports = []
    problem = plane_problem("hub hops", 30, seed=0)
    result = solve(problem, control=JobControl(reports.append, stopped=lambda: bool(reports)))
    assert result.status == reports[0].status == Status.FEASIBLE


def test_with_no_time_nothing_is_claimed():
    assert solve(plane_problem("everyone", 10, seed=0), 0).status == Status.UNKNOWN


def test_equal_costs_give_the_same_design_each_time():
    problem = plane_problem("backup", 9, seed=0)
    problem = replace(problem, cables=tuple(c._replace(cost_usd=1) for c in problem.cables))
    assert solve(problem) == solve(problem)


def test_the_answer_stands_if_the_linear_programme_never_solves(monkeypatch):
    problem = plane_problem("backup", 5, seed=0)
    cheapest = solve(problem).cost_usd
    solve_in_time = Relaxation.solve

    def failing(self, lower, upper, control):
        relaxed = solve_in_time(self, lower, upper, control)
        return relaxed._replace(bound=0.0, values=None, reduced_cost=0 * relaxed.reduced_cost)

    monkeypatch.setattr(Relaxation, "solve", failing)
    result = solve(problem)
    assert (result.status, result.cost_usd) == (Status.OPTIMAL, cheapest)


def test_one_landing_needs_no_cable_and_two_need_one():
    assert solve(MeshProblem(1, (), (EVERYONE,))).status == Status.OPTIMAL
    assert validate(MeshProblem(1, (), (EVERYONE,)), ())[0].met
    assert solve(MeshProblem(2, ())).conflict.cut_off == (1,)
    assert solve(MeshProblem(2, (), (EVERYONE,), gateways=(0, 1))).status == Status.OPTIMAL


def test_a_conflict_names_the_ban_and_the_way_round_the_ring():
    limit = MeshLimit(0, 1, {"max_km": 600, "max_hops": 3}, after_cut=True)
    cables = (*RING, Cable(0, 2, 250, 250))
    conflict = solve(MeshProblem(4, cables, (EVERYONE, limit), forbid=((4,),))).conflict
    assert conflict.rules == (Rule("limits", 1, "max_km"), Rule("forbid", 0))
    assert [(each.value, each.enough) for each in conflict.remedies] == [(900, True), (None, True)]


def test_a_standing_names_the_worst_cut_and_the_path_then():
    limit = MeshLimit(0, 1, {"max_km": 800}, after_cut=True)
    found = standing(MeshProblem(4, RING, hop_delay_ms=1), range(4), limit)
    assert found[:8] == (False, 0, 1, Cut((0,)), (0, 3, 2, 1), (3, 2, 1), 900, 3)
    assert (found.delay_ms, found.stretch) == pytest.approx((0.0098 * 900 + 2, 9))


def test_gateways_join_landings_but_serve_no_bound():
    problem = MeshProblem(4, RING, gateways=(0, 3))
    joined = standing(problem, range(3), MeshLimit(0, 1, {}, after_cut=True))
    assert (joined.met, joined.cables, joined.length_km) == (True, (OUTSIDE, 2, 1), math.inf)
    bounded = standing(problem, range(3), MeshLimit(0, 1, {"max_km": 9999}, after_cut=True))
    assert (bounded.met, bounded.path) == (False, ())


def test_a_hazard_takes_its_cables_together():
    problem = MeshProblem(4, RING, hazards=(Hazard((0, 1)),))
    assert standing(problem, range(4), EVERYONE)[:4] == (False, 0, 1, Cut((0, 1), hazard=0))
    assert standing(replace(problem, hazards=(Hazard((0, 1), (1,)),)), range(4), EVERYONE).met


def test_a_branching_unit_is_no_hop():
    star = MeshProblem(3, tuple(Cable(a, 3, 50, 50) for a in range(3)), base_km=np.full((3, 3), 80))
    found = standing(star, range(3), MeshLimit(None, None, {"max_hops": 1}))
    assert (found.met, found.path, found.hops, found.stretch) == (True, (0, 3, 1), 1, 1.25)


def test_a_path_of_many_hops_is_measured():
    line = MeshProblem(30, tuple(Cable(a, a + 1, 0, 1) for a in range(29)))
    assert standing(line, range(29), MeshLimit(0, None, {"max_hops": 3})).hops == 29


@pytest.mark.parametrize(
    "problem",
    [
        MeshProblem(4, RING, (EVERYONE,)),
        MeshProblem(5, RING),
        MeshProblem(4, RING, forbid=((0,),)),
        MeshProblem(4, (*RING[:3], RING[3]._replace(presence=Presence.REQUIRED))),
    ],
)
def test_a_network_that_the_problem_does_not_allow_is_refused(problem):
    with pytest.raises(WorkError):
        validate(problem, range(3))
