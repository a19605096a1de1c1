"""The price of each landing, on studies whose answers can be worked out by hand."""

import itertools

import pytest

from planner.errors import InputError
from planner.network.solution import Status
from planner.results.verdict import verdict
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.study.blocking import BlockingDesigner
from planner.study.what_if import landings
from planner.study.what_if.prices import price_of_rules
from tests.studies import WITH_SITES, solved
from tests.study.loops.listing import small_study, table
from tests.ui.app import WITH_UNIT

# G is the gateway. B lies on the way to C, and D is off on its own.
LINKS = {"GB": 100, "BC": 100, "GC": 190, "GD": 150, "CD": 300}


def islands(people=(("B", 10), ("C", 1000), ("D", 300)), **keys):
    study = table(LINKS, gateways="G", **keys)
    return study.changed(
        landings=[dict(each) | {"people": dict(people).get(each.name)} for each in study.landings]
    )


def asked(question, first):
    with BlockingDesigner() as designer:
        return designer.finish(question, designer, first, 20)


def test_leaving_out_a_landing_saves_only_what_the_others_do_not_need():
    results = solved(islands())
    prices = asked(landings.price_of_landings, results)
    saved = {results.plan.names[at]: price.saving_usd for at, price in prices.items()}
    assert saved == {"B": 10, "C": 100, "D": 150, "G": -50}


def test_a_stage_takes_in_a_landing_on_the_way_rather_than_waste_a_cable():
    plan = solved(islands(fixed_cost_usd=7)).plan
    order = asked(landings.order_of_building, plan)
    assert ["".join(plan.names[at] for at in stage.added) for stage in order] == ["G", "BC", "D"]
    assert [stage.added_usd for stage in order] == [0, 207, 150]
    pinned = solved(landings.stage_as_scenario(plan, order, 1)).best
    assert (sorted(pinned.names), pinned.cost_usd) == (["B", "C", "G"], 207)


def test_a_protected_stage_takes_in_a_whole_loop_rather_than_double_a_cable():
    study = table({"GB": 100, "BC": 100, "GC": 10}, gateways="G").changed(
        existing=[{"a": "G", "b": "B"}, {"a": "B", "b": "C"}], limits=[{"after_cut": True}]
    )
    order = asked(landings.order_of_building, solved(study).plan)
    assert [(len(stage.added), stage.added_usd) for stage in order] == [(1, 0), (2, 10)]


@pytest.mark.parametrize("seed", range(30))
def test_stages_keep_their_cables_and_meet_their_limits_and_shares_add_up(seed):
    study = small_study(seed)
    study = edits.replace_entry(study, "landings", 0, gateway=True, cost_usd=30)
    results = solved(study)
    plan, best = results.plan, results.best
    if not best.found:
        assert asked(landings.order_of_building, plan) == []
        return
    assert sum(landings.shares_usd(plan, best).values()) == pytest.approx(best.cost_usd)
    order = asked(landings.order_of_building, plan)
    assert sorted(at for stage in order for at in stage.added) == list(range(len(plan.names)))
    assert order[-1].design.cost_usd >= best.cost_usd - 1e-6
    for before, after in itertools.pairwise(order):
        assert before.design.cables_not_in(after.design) == []
    for number, stage in enumerate(order):
        alone = landings.stage_as_scenario(plan, order, number)
        if len(alone.landings) > 1:
            # With its links required, it needs no more.
            assert solved(alone).best.cost_usd <= stage.design.cost_usd + 1e-6


@pytest.mark.parametrize("kind", ["limits", "require"])
def test_the_price_of_a_rule_lets_the_places_choose_their_sites_again(kind):
    free = edits.replace_entry(WITH_SITES.changed(limits=[]), "landings", 2, cost_usd=1e6)
    cheapest = solved(free).best
    assert "C" not in cheapest.names
    rules = {"limits": {"a": "B", "b": "North", "max_km": 250}, "require": {"a": "B", "b": "C"}}
    results = solved(free.changed(**{kind: [rules[kind]]}))
    assert "C" in results.best.names
    (price,) = asked(price_of_rules, results).values()
    assert price.proven and price.without.names == cheapest.names
    assert price.saving_usd == pytest.approx(results.best.cost_usd - cheapest.cost_usd)


def test_a_landings_own_cost_is_no_bound_for_a_search_that_has_none():
    best = solved(edits.replace_entry(WITH_UNIT, "landings", 0, cost_usd=1e6)).best
    assert best.units and best.gap is None


def test_a_station_is_bought_even_where_no_cable_is():
    joined = table({"AB": 100}, existing=[{"a": "A", "b": "B"}])
    results = solved(edits.replace_entry(joined, "landings", 0, cost_usd=2e6))
    assert results.best.proven
    assert "1 station for $2.0M" in verdict(results).headline


def test_a_cable_is_shared_by_those_who_use_it_or_whom_it_protects():
    people = ("B", 100), ("C", 300), ("D", 100)
    results = solved(islands(people, fixed_cost_usd=50))
    shares = landings.shares_usd(results.plan, results.best)
    assert {results.plan.names[at]: usd for at, usd in shares.items()} == {
        "B": 25 + 10,
        "C": 75 + 100 + 30,
        "D": 150 + 10,
    }
    ring = solved(islands(people, limits=[{"a": "G", "b": "C", "after_cut": True}]))
    shares = landings.shares_usd(ring.plan, ring.best)
    assert [shares[ring.plan.names.index(name)] for name in "BCD"] == [390 / 4, 390 * 3 / 4, 150]


def with_sites(**keys):
    study = table({"AX": 100, "AY": 130, "BX": 100, "BY": 60, "AB": 500})
    sites = [
        dict(each) | {"site_for": "P" if each.name in "XY" else None} for each in study.landings
    ]
    return study.changed(**{"landings": sites} | keys)


def test_another_site_says_what_it_adds_or_which_limit_it_breaks():
    results = solved(with_sites())
    assert results.plan.names == ["A", "B", "Y"]
    assert asked(landings.other_sites, results)["X"].cost_usd == 200
    results = solved(with_sites(limits=[{"a": "A", "b": "P", "max_km": 110}]))
    other = asked(landings.other_sites, results)["Y"]
    assert (other.status, other.conflict.rules[0].key) == (Status.INFEASIBLE, "max_km")
    fixed = solved(edits.fix_site(with_sites(), "X")).best
    assert (fixed.cost_usd, fixed.forced_by) == (200, "your fixed sites")


def test_limits_follow_a_landing_into_a_place_and_out_of_it():
    plain = table({"AX": 1, "AB": 1}, limits=[{"a": "A", "b": "X", "max_hops": 1}])
    sited = edits.with_site(plain, [Landing(name="Y")], "X")
    assert [each.site_for for each in sited.landings] == [None, None, "X", "X"]
    assert edits.with_landings(sited, [*sited.landings[:2], sited.landings[3]]).limits[0].b == "X"
    renamed = [dict(each) | {"site_for": each.site_for and "P"} for each in sited.landings]
    assert edits.with_landings(sited, renamed).limits[0].b == "P"
    assert edits.with_landings(sited, sited.landings[:2]).limits == ()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"require": [{"a": "A", "b": "P"}]}, "Name one of its sites"),
        ({"require": [{"a": "A", "b": "X"}, {"a": "A", "b": "Y"}]}, "Two sites for “P”"),
        ({"limits": [{"a": "X", "b": "P", "max_hops": 1}]}, "two sites for “P”"),
        (
            {"landings": [{"name": "A"}, {"name": "X", "site_for": "A"}], "links": []},
            "both a place",
        ),
    ],
)
def test_what_cannot_be_meant_of_sites_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        with_sites(**changes)
