"""Protection, existing cables, gateways and the user's own design, as the pages offer them."""

import re

import pytest

from planner.scenario import edits
from tests.studies import ON_EXISTING, SQUARE
from tests.ui.app import App

PROTECTED = edits.protect_everyone(SQUARE, True)
# Only the three direct links meet these, and they are a loop.
TRIANGLE_OF_LIMITS = [{"a": a, "b": b, "max_hops": 1} for a, b in ("AB", "BC", "CA")]
VIEWS = [
    "Price of latency",
    "Price of each limit",
    "Options",
    "Who gains and who loses",
    "One cut",
    "Draw your own",
]


def own_links(app):
    return {"".join(sorted(link.ends)) for link in app.scenario.own_design.links}


def test_one_switch_protects_everyone_and_says_what_that_adds():
    app = App("network", SQUARE).set("survive", True)
    assert app.scenario == PROTECTED
    assert "Surviving any one cut adds" in app.text
    assert app.set("survive", False).scenario == SQUARE


def test_a_conflict_offers_a_loop_with_its_price():
    app = App("network", SQUARE.changed(limits=TRIANGLE_OF_LIMITS))
    assert "No tree can meet these 3 limits" in app.text
    price = next(each for each in app.buttons if each.startswith("Allow loops")).split(": ")[1]
    app.press("Allow loops")
    assert app.scenario.loops
    assert f"for {price}. Proven cheapest." in app.text
    assert "These limits need a loop." in app.text


def test_the_price_of_protection_says_when_the_rest_needs_a_loop_too():
    study = edits.protect_everyone(SQUARE.changed(limits=TRIANGLE_OF_LIMITS), True)
    priced = App("what_if", study, what_if_tab="Price of each limit", priced=["limits", 3, ""])
    assert re.search(r"would save \$\S+M, if you then allow loops", priced.text)
    assert "allow loops" not in App("what_if", PROTECTED, what_if_tab="Price of each limit").text


def test_allowing_loops_says_when_none_pays():
    assert "No loop pays" in App("network", SQUARE).set("allow_loops", True).text


def test_a_limit_after_a_cut_needs_no_bound_and_shows_its_worst_cut():
    app = App("limits", SQUARE).set("new_limit_after_cut", True).press("Add")
    (limit,) = app.scenario.limits
    assert (limit.a, limit.b, limit.after_cut, limit.bounds) == ("A", "B", True, {})
    assert "if A – B is cut" in app.text
    app.set(r"limits_\d+_after_cut", False)
    assert app.scenario.limits == (limit,)
    assert "Give it a bound first" in app.text


def test_emptying_the_last_bound_of_a_limit_after_a_cut_leaves_it_joined():
    study = SQUARE.changed(limits=[{"a": "A", "b": "B", "max_km": 900, "after_cut": True}])
    (limit,) = App("limits", study).set(r"limits_\d+_max_km", "").scenario.limits
    assert limit.after_cut and not limit.bounds


def test_existing_cables_are_typed_uploaded_and_removed():
    app = App("limits", SQUARE, limits_tab="Existing cables")
    app.edit_table(
        "existing", added=[{"From": "A", "To": "B", "Lease ($)": "5,000"}, {"From": "C"}]
    )
    assert [(each.a, each.b, each.cost_usd) for each in app.scenario.existing] == [("A", "B", 5000)]
    app.upload("existing", "from,to\nB,C\nB,C\n").press("Add 2 cables")
    assert len(app.scenario.existing) == 3
    app.edit_table("existing", deleted=[0])
    assert "Removed the existing cable A – B" in app.text


def test_an_existing_cable_is_added_by_its_two_ends():
    app = App("limits", SQUARE, limits_tab="Existing cables", existing_from="A", existing_to="C")
    assert app.press("Add this cable").scenario == SQUARE.changed(existing=[{"a": "A", "b": "C"}])


def test_a_gateway_is_ticked_in_the_table_and_outlasts_other_edits():
    app = App("landings", ON_EXISTING)
    app.edit_table("landings", edited={0: {"Name": "Z"}, 1: {"Gateway": True}})
    assert [each.name for each in app.scenario.landings if each.gateway] == ["Z", "B", "E"]
    assert app.scenario.existing[0].a == "Z"


def test_a_design_is_drawn_from_the_best_and_priced_beside_it():
    app = App("what_if", PROTECTED, what_if_tab="Draw your own").press("Start from the best")
    assert own_links(app) == {"AB", "BE", "CE", "CD", "AD"}
    assert "Your own: the same cost, and meets every limit." in app.text
    app.set("own_from", "A").set("own_to", "B").press("Remove this cable")
    less = float(re.search(r"\$(\S+)M less, and breaks 1 limit", app.text)[1])
    assert less == pytest.approx(222.6 * 0.024, abs=0.1)  # It is a difference of rounded totals.
    assert app.press("Start from nothing").scenario == PROTECTED


def test_an_uploaded_design_that_leaves_a_landing_out_is_priced_and_says_so():
    app = App("what_if", SQUARE, what_if_tab="Draw your own")
    app.upload("own", "A,B\nB,C\nC,D\nD,A\n").press("Use 4 cables")
    assert own_links(app) == {"AB", "BC", "CD", "AD"}
    assert "and leaves out 1 landing" in app.text


def test_one_cut_names_those_who_lose_every_gateway_however_many_they_are():
    landings = [dict(each) | {"gateway": each.name == "E"} for each in SQUARE.landings]
    app = App("what_if", SQUARE.changed(landings=landings), what_if_tab="One cut")
    assert "A cut in C – E leaves 4 landings with no gateway." in app.text


def test_one_cut_shows_the_detour_round_a_ring():
    app = App("what_if", PROTECTED, what_if_tab="One cut").set("cut", "A – B")
    assert "A cut in A – B cuts nobody off" in app.text
    assert "From 2.2 ms to" in app.text
    assert "tree" not in app.text


def test_compare_keeps_its_three_trees_and_offers_the_rest():
    app = App("compare", edits.set_own_link(PROTECTED, "A", "B", True))
    third = app.control("heuristic")
    assert third.value == "Paper’s heuristic"
    assert {"Cheapest network", "Your own"} <= set(third.options)
    assert "Your own" not in App("compare", SQUARE).control("heuristic").options


ALL_GATEWAYS = SQUARE.changed(landings=[dict(each) | {"gateway": True} for each in SQUARE.landings])


@pytest.mark.parametrize("study", [ON_EXISTING, ALL_GATEWAYS], ids=["existing", "no cable"])
@pytest.mark.parametrize(
    ("page", "view"),
    [
        *((page, None) for page in ("network", "limits", "routes", "compare")),
        *(("what_if", view) for view in VIEWS),
    ],
)
def test_every_page_answers_where_cables_do_not_join_every_pair(page, view, study):
    app = App(page, study, what_if_tab=view, pair_from="A", pair_to="E")
    assert "<h1" in app.html
    assert not {"inf", "nan"} & set(app.text.replace(",", " ").split())
