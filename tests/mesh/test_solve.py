import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from benchmarks.mesh import checks_of, flow_model, plane_problem
from planner.mesh.problem import MeshProblem, OfferedCable
from planner.mesh.relaxation import Relaxation
from planner.mesh.search import Search
from planner.mesh.solve import solve, warm
from planner.network.problem import Hazard, PathLimit, Rule
from planner.network.solution import Status
from planner.support.job_control import JobControl

EVERYONE = PathLimit(None, None, {}, after_cut=True)
RING = tuple(OfferedCable(a, (a + 1) % 4, km, km) for a, km in enumerate([100, 200, 300, 400]))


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
                assert all(check.met for check in checks_of(problem, each.cables))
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
    assert solve(MeshProblem(2, ())).conflict.cut_off == (1,)
    assert solve(MeshProblem(2, (), (EVERYONE,), gateways=(0, 1))).status == Status.OPTIMAL


def test_a_conflict_names_the_ban_and_the_way_round_the_ring():
    limit = PathLimit(0, 1, {"max_km": 600, "max_hops": 3}, after_cut=True)
    cables = (*RING, OfferedCable(0, 2, 250, 250))
    conflict = solve(MeshProblem(4, cables, (EVERYONE, limit), forbid=((4,),))).conflict
    assert conflict.rules == (Rule("limits", 1, "max_km"), Rule("forbid", 0))
    assert [(each.value, each.enough) for each in conflict.remedies] == [(900, True), (None, True)]


def test_a_hazard_takes_its_cables_together():
    problem = MeshProblem(4, RING, (EVERYONE,), hazards=(Hazard((0, 1)),))
    assert solve(problem).status == Status.INFEASIBLE
    assert solve(replace(problem, hazards=(Hazard((0, 1), excused=(1,)),))).cost_usd == 1000


def test_where_no_limit_binds_there_is_no_search(monkeypatch):
    problem = plane_problem("everyone", 120, seed=0)
    problem = replace(problem, limits=(PathLimit(0, 1, {"max_km": 1e6}),))
    cost_usd = np.zeros((120, 120))
    for cable in problem.cables:
        cost_usd[cable.a, cable.b] = cable.cost_usd
    warm()
    monkeypatch.delattr(Search, "bounds")
    result = solve(problem)
    assert result.status == Status.OPTIMAL
    assert result.cost_usd == pytest.approx(minimum_spanning_tree(cost_usd).sum())
