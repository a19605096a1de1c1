"""What the user puts their name to, and the report's diagrams."""

import itertools
import re

import pytest

from planner.exports import svg_diagram, svg_profile
from planner.exports.formats import EXPORTS
from planner.results import verdict
from planner.scenario import edits
from planner.scenario.new_study import BUILT_PRICES
from planner.study.briefing import Briefing
from tests.studies import PAPER_SEABED, SQUARE, solved
from tests.study.loops.listing import small_study
from tests.ui.app import App


def report(**details):
    return EXPORTS["report"].write(Briefing(solved(SQUARE.changed(report=details)))).decode()


def test_the_report_advises_and_compares_solvers_only_if_asked():
    plain = report().partition("</style>")[2]
    assert not re.search("recommend|How the design was found", plain, re.I)
    asked = report(recommends=True, compares_methods=True)
    assert all(each in asked for each in ("Recommendation", "Join the", "How the design was found"))


def test_the_users_words_head_the_report_as_text():
    page = report(title="<b>T</b>", client="C & Co", author="Planning", summary="One\n\n<i>Two")
    for said in (
        "<title>&lt;b&gt;T",
        "Prepared for C &amp; Co",
        "<p>One</p>",
        "<p>&lt;i&gt;Two</p>",
    ):
        assert said in page


def test_the_details_are_the_studys_and_no_options():
    app = App("network", edits.pin(SQUARE, "First")).set("report_title", "For the board")
    assert app.session.is_pinned
    again = edits.pin(app.scenario, "Second")
    assert again.options[1].scenario.report.title is None
    assert edits.restore(again, again.options[0]).report.title == "For the board"


def test_a_total_with_a_range_is_rounded_in_a_headline_and_a_difference_is_not():
    ranged = SQUARE.changed(price_range=BUILT_PRICES["price_range"], routing="seabed")
    assert verdict.verdict(solved(ranged)).headline.endswith("for about $20M.")
    assert verdict.verdict(solved(SQUARE)).headline.endswith("for $19.7M.")
    limited = ranged.changed(limits=[{"a": "A", "b": "C", "max_hops": 1}])
    assert re.search(r"adds .* \$2\.\dM", verdict.verdict(solved(limited)).headline)


@pytest.mark.parametrize("seed", range(15))
def test_the_diagram_gives_each_node_a_spot_of_its_own_and_each_cable_its_ends(seed):
    design = solved(small_study(seed).changed(limits=[], forbid=[])).best
    drawn = svg_diagram.lay_out(design)
    name_at = {f"{node.x:g},{node.y:g}": node.name for node in drawn.nodes}
    assert sorted(name_at.values()) == sorted(design.names)
    corners = (line.outline[1:].split("L") for line in drawn.lines)
    joined = sorted(sorted((name_at[each[0]], name_at[each[-1]])) for each in corners)
    assert joined == sorted(
        sorted(design.names[end] for end in each.edge) for each in design.cables
    )


def test_a_depth_chart_reaches_its_cables_deepest_point():
    results = solved(PAPER_SEABED)
    for cable in itertools.islice(results.best.cables, 3):
        chart = svg_profile.lay_out(results.plan, results.best, cable)
        lowest = max(float(y) for y in re.findall(r",([\d.]+)", chart.outline))
        share = (lowest - svg_profile.TOP) / (svg_profile.BOTTOM - svg_profile.TOP)
        foot_m = float(chart.deepest.removesuffix(" m").replace(",", ""))
        assert share * foot_m == pytest.approx(
            results.plan.profile(cable.route).depth_m.max(), rel=0.01
        )
