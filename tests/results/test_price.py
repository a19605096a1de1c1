import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from planner import units
from planner.results import price, tables
from planner.results.differences import changes
from planner.results.verdict import verdict
from planner.scenario.model import checked
from planner.scenario.new_study import LIKE_BUILT_CABLES, with_assumptions
from planner.study import pricing
from planner.study.what_if.options import differs_in_assumptions, priced_like
from tests.studies import PAPER_800, PAPER_SEABED, solved

CORNERS = {"A": (0, 0), "B": (8, 0), "C": (4, 7)}
TRIANGLE = checked(
    {
        "routing": "great-circle",
        "landings": [{"name": name, "lon": x, "lat": y} for name, (x, y) in CORNERS.items()],
        "cost_per_km_usd": 1000,
        "allowance_percent": 10,
        "cost_per_end_usd": 7000,
        "fixed_cost_usd": 500_000,
    }
)


def geodesic_km(design):
    ends = [(design.nodes[a].position, design.nodes[b].position) for a, b in design.edges]
    return sum(Geod(ellps="WGS84").inv(*start, *end)[2] for start, end in ends) / 1000


def test_each_part_of_a_price_against_geodesics():
    results = solved(TRIANGLE.changed(branching_units={"cost_usd": 20_000}))
    for design, ends, unit_parts in (
        (results.without_units, 4, {}),
        (results.best, 3, {pricing.UNITS: 20_000}),
    ):
        length_km = geodesic_km(design)
        expected = {
            pricing.PLAIN: 1000 * length_km,
            pricing.ALLOWANCE: 100 * length_km,
            pricing.ENDS: 7000 * ends,
            pricing.FIXED: 500_000,
            **unit_parts,
        }
        assert dict(price.breakdown(results.plan, design)) == pytest.approx(expected)
        assert design.cost_usd == pytest.approx(sum(expected.values()))
    assert verdict(results).headline.startswith("1 branching unit saves")
    assert "not proven" in verdict(results).detail


def test_units_that_do_not_pay_are_said_not_to():
    said = verdict(solved(TRIANGLE.changed(branching_units={"cost_usd": 1e9}))).detail
    assert "Proven cheapest without branching units. No branching unit was found that pays" in said


def test_units_can_meet_limits_that_no_plain_tree_can():
    results = solved(TRIANGLE.changed(limits=[{"max_hops": 1}], branching_units={"cost_usd": 1e9}))
    assert results.without_units.status == "infeasible"
    assert "No tree without units can." in verdict(results).detail
    assert verdict(results).detail.count("proven") == 1


def test_the_breakdown_adds_up_on_the_real_seabed():
    inland = {"name": "Aix", "lat": 43.53, "lon": 5.45}
    study = PAPER_SEABED.changed(landings=[*PAPER_SEABED.landings[:2], inland], limits=[])
    results = solved(with_assumptions(study, LIKE_BUILT_CABLES))
    shares = dict(price.breakdown(results.plan, results.best))
    assert sum(shares.values()) == pytest.approx(results.best.cost_usd)
    assert min(shares[pricing.LAND], shares[pricing.DIFFICULT]) > 0


def test_a_cost_in_a_table_of_links_is_the_links_whole_cost():
    links = [
        {"a": "A", "b": "B", "length_km": 5, "cost_usd": 9},
        {"a": "B", "b": "C", "length_km": 2},
    ]
    results = solved(TRIANGLE.changed(routing="table", links=links))
    assert results.best.cost_usd == 9 + 2 * 1000 + 2 * 7000 + 500_000
    assert sum(dict(price.breakdown(results.plan, results.best)).values()) == results.best.cost_usd


def test_a_range_is_shown_only_where_a_study_states_one():
    assert price.price_range(TRIANGLE, 123e6) == ""
    ranged = TRIANGLE.changed(price_range={"low": 0.5, "high": 2})
    assert price.price_range(ranged, 124e6) == "$62M to $250M"


@given(st.lists(st.integers(200_000, 10**9), min_size=5, max_size=8))
def test_rounded_parts_add_up_to_the_total_shown(parts):
    def tenths(text):
        return round(10 * float(text.strip("$M").replace(",", "")))

    shown = [tenths(text) for text in units.usd_parts(parts)]
    assert sum(shown) == tenths(units.usd(sum(parts)))
    assert all(abs(figure * 1e5 - part) <= 1e5 for figure, part in zip(shown, parts))


@pytest.mark.parametrize(("length_km", "count"), [(400, 0), (400.1, 4), (500, 4), (500.1, 5)])
def test_repeaters_keep_every_span_within_the_spacing(length_km, count):
    assert pricing.repeaters(PAPER_800, length_km) == count


def test_repeaters_are_listed_for_each_link():
    results = solved(PAPER_800.changed(unrepeatered_km=300, repeater_spacing_km=150))
    for row in tables.built(results.plan, results.best):
        assert row["Repeaters"] == (row["Length (km)"] // 150 if row["Length (km)"] > 300 else 0)


def test_an_option_is_repriced_without_losing_what_it_asks():
    dearer = PAPER_SEABED.changed(cost_per_km_usd=30_000, routing="risk", limits=[])
    assert differs_in_assumptions(dearer, PAPER_SEABED)
    assert priced_like(dearer, PAPER_SEABED) == PAPER_SEABED.changed(limits=[])
    assert not differs_in_assumptions(PAPER_SEABED.changed(limits=[]), PAPER_SEABED)
    assert "Cable, laid: $30,000 per km, was $24,000 per km" in changes(PAPER_SEABED, dearer)
