import re

import pytest

from planner.exports.decision import limits as decision
from planner.study.plan import Plan
from tests.studies import PAPER_800, PAPER_SEABED
from tests.ui.app import TRIANGLE, WITH_UNIT, App


def options(**scenarios):
    pinned = [{"name": name, "scenario": scenario} for name, scenario in scenarios.items()]
    return App("what_if", pinned[-1]["scenario"].changed(options=pinned), what_if_tab="Options")


@pytest.mark.parametrize(
    ("key", "loose", "adopted"),
    [("max_km", 2000, 728), ("max_ms", 20, 7.14), ("max_stretch", 3, 1)],
)
def test_an_adopted_step_keeps_the_unit_of_the_limit(key, loose, adopted):
    app = App("what_if", PAPER_800.changed(limits=[{"a": "Marseille", "b": "Annaba", key: loose}]))
    assert "With no limit of its own" in app.text
    app.set("step", app.control("step").options[0]).press("Adopt")
    assert app.scenario.limits[0].bounds == {key: adopted}
    assert "$43.4M" in app.text


def test_a_limit_on_delay_stays_one_when_hops_add_delay():
    limit = {"a": "Marseille", "b": "Annaba", "max_ms": 30}
    app = App("what_if", PAPER_800.changed(limits=[limit], hop_delay_ms=1))
    assert "The least possible is 7.1 ms" in app.text  # A direct link passes no landing.
    assert list(app.press("Adopt").scenario.limits[0].bounds) == ["max_ms"]


def test_each_step_is_also_priced_with_units():
    app = App("what_if", WITH_UNIT)
    # The Fermat point joins the three with 385 km, at $24,000 a km and $100,000 for the unit.
    assert "Network cost $9.3M Without units $10.7M" in app.text


def test_dropping_a_ban_that_loosens_a_stretch_limit_is_said_to_cost():
    costs_usd = {"AB": 9e6, "AC": 1e6, "BC": 1e6}
    scenario = TRIANGLE.changed(
        routing="table",
        links=[
            {"a": a, "b": b, "length_km": 100, "cost_usd": cost}
            for (a, b), cost in costs_usd.items()
        ],
        limits=[{"a": "A", "b": "B", "max_stretch": 1.2}],
        forbid=[{"a": "A", "b": "B"}],
    )
    app = App("what_if", scenario, what_if_tab="Price of each limit")
    assert "Dropping it adds $8.0M" in app.text
    app.control(r"show_forbid_\d+").click()
    assert "forbidden” would add $8.0M" in app.run().text


def test_options_on_other_assumptions_say_so_and_are_repriced_alike():
    app = options(A=TRIANGLE, B=TRIANGLE.changed(cost_per_km_usd=48_000))
    assert "“A” costs $10.6M less than “B”, on other assumptions" in app.text
    assert re.search(r"assumptions add \$10.6M. Priced alike, it costs the same", app.text)
    assert "These options cost the same" in app.press("Reprice alike").text
    assert "Replaced the assumptions of “B” by those of “A”" in app.text
    assert app.session.is_pinned


def test_an_option_that_cannot_be_worked_out_can_still_be_renamed_and_unpinned():
    inland = [{"name": "Paris", "lat": 48.9, "lon": 2.3}, *PAPER_SEABED.landings]
    app = options(Inland=PAPER_SEABED.changed(landings=inland), Fine=PAPER_800)
    assert "Only “Fine” has a design" in app.text
    assert app.set(r"name_options_\d+", "Paris").scenario.options[0].name == "Paris"
    assert [option.name for option in app.press("Unpin").scenario.options] == ["Fine"]


def test_every_difference_between_options_is_listed():
    more = [{"name": f"Port {number}", "lat": 38, "lon": 4 + number / 2} for number in range(9)]
    before = PAPER_SEABED.changed(routing="great-circle", limits=[])
    said = options(A=before, B=before.changed(landings=[*before.landings, *more])).text
    for sentence in ("Landings added", "Links added"):
        listed = re.search(f"{sentence}: [^.]+", said)[0]
        assert all(landing["name"] in listed for landing in more)


def test_cuts_and_delays_count_landings_and_not_units():
    cut = App("what_if", WITH_UNIT, what_if_tab="One cut")
    assert "Unit 1 separates 1 landing from the other 2" in cut.text
    delays = App("what_if", WITH_UNIT, what_if_tab="Who gains and who loses")
    assert "Of 3 pairs, 1 is faster and 2 slower" in delays.text


def test_adopting_a_step_says_before_and_after_that_the_hop_limit_goes():
    app = App("what_if", PAPER_800)
    assert "and drops its limit of 2 hops" in app.text
    assert "Removed Marseille – Annaba within 800 km and 2 hops" in app.press("Adopt").text


def test_a_renamed_option_stays_in_the_comparison():
    app = options(**dict.fromkeys("ABCD", TRIANGLE)).set("compared", ["A", "B"])
    assert app.set(r"name_options_\d+", "First").control("compared").value == ["First", "B"]
    assert app.press("Undo").control("compared").value == ["A", "B"]


def reported(app):
    """Return the briefing that Share's report is written from."""
    designer = app.session.designer
    return designer.briefing(designer.finish(designer.results, Plan(app.scenario)), full=True)


def test_the_report_tightens_delay_as_the_page_does_when_hops_add_to_it():
    # The shortest path has three hops, and is the slowest.
    figures = {"AC": (100, 1), "CD": (100, 1), "DB": (100, 1), "AB": (400, 5)}
    scenario = TRIANGLE.changed(
        routing="table",
        landings=[{"name": name} for name in "ABCD"],
        links=[
            {"a": a, "b": b, "length_km": km, "cost_usd": 1e6 * millions}
            for (a, b), (km, millions) in figures.items()
        ],
        limits=[{"a": "A", "b": "B", "max_ms": 10}],
        hop_delay_ms=2,
    )
    app = App("what_if", scenario)
    assert "The least possible is 3.9 ms" in app.text
    (curve,) = decision.price_of_latency(reported(app))
    assert [point[:2] for point in curve.points] == [
        (pytest.approx(300 * 0.0098 + 4), 3e6),
        (pytest.approx(400 * 0.0098), 7e6),
    ]


def test_a_design_with_units_has_its_limits_priced_with_units_on_the_page_and_in_the_report():
    # Without a unit, only a tree with its hub at C meets this. With one, it costs nothing.
    scenario = WITH_UNIT.changed(
        limits=[{"a": "C", "max_hops": 1}, {"a": "A", "b": "B", "max_km": 600}]
    )
    app = App("what_if", scenario, what_if_tab="Price of each limit")
    assert "may save nothing" in app.text
    briefing = reported(app)
    assert [price.saving_usd for price in briefing.prices.values()] == [0, 0]
    (curve,) = decision.price_of_latency(briefing)
    assert curve.points[0].cost_usd == briefing.results.recommended.cost_usd
    assert curve.points[0].chosen


def test_the_report_does_not_mark_a_length_where_it_is_hops_that_bind():
    def curve_for(**bounds):
        scenario = PAPER_800.changed(limits=[{"a": "Marseille", "b": "Annaba", **bounds}])
        return decision.price_of_latency(reported(App("network", scenario)))[0]

    assert curve_for(max_km=800, max_hops=3).bound == 800
    overruled = curve_for(max_km=1200, max_hops=1)
    assert overruled.bound is None
    assert "the limit of 1 hop that decides" in overruled.finding.note


def test_a_stopped_search_for_units_can_start_again_and_stays_stopped_for_exports():
    app = App("network", WITH_UNIT.changed(branching_units={"cost_usd": 123_000}))
    plan = Plan(app.scenario)
    app.session.designer.records.clear()
    app.session.designer.stop(plan, "branching")
    assert "The search was stopped" in app.run().text
    pinned = app.scenario.changed(options=[{"name": "Same", "scenario": app.scenario}])
    results = app.session.designer.results(Plan(pinned)).value
    (option,) = app.session.designer.briefing(results, full=True).options
    assert not option.recommended.units
    assert "1 branching unit saves" in app.press("Search again").text
