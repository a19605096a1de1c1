import pytest

import planner
from tests.studies import OPENING, PAPER_800, PAPER_SEABED

LETTER = dict(zip(PAPER_800.names, "ABCDEF"))


def solved(scenario, *methods, **changes):
    return planner.solve(scenario.changed(**changes).model_dump(), methods=methods)["designs"]


def letters(design):
    return " ".join(
        sorted("".join(sorted(LETTER[link["a"]] + LETTER[link["b"]])) for link in design["links"])
    )


@pytest.mark.parametrize("method", ["ilp", "martin", "local-search"])
@pytest.mark.parametrize(
    ("bounds", "tree", "length_km"),
    [
        ({"max_km": 2000}, "AB AF CF DE EF", 1416.31),
        ({"max_km": 1100, "max_hops": 3}, "AB AF CF DE DF", 1491.60),
        ({"max_km": 800, "max_hops": 2}, "AB AF BC CD DE", 1517.80),
        ({"max_km": 748.8}, "AB AF BC CD DE", 1517.80),
        ({"max_km": 740}, "AB AF BD CF DE", 1806.63),
    ],
)
def test_the_papers_table(method, bounds, tree, length_km):
    design = solved(PAPER_800, method, limits=[{"a": "Marseille", "b": "Annaba", **bounds}])[method]
    assert (letters(design), design["length_km"]) == (tree, pytest.approx(length_km))


def test_three_direct_links_conflict():
    trio = [
        {"a": a, "b": b, "max_hops": 1}
        for a, b in (("Barcelona", "Palma"), ("Palma", "Algiers"), ("Algiers", "Barcelona"))
    ]
    design = solved(PAPER_800, "ilp", limits=[*PAPER_800.limits, *trio])["ilp"]
    assert design["status"] == "infeasible"
    assert design["conflict"] == [
        {"kind": "limit", **limit, "ease_to": {"max_hops": 2}} for limit in trio
    ]


def test_a_limit_below_the_shortest_path_names_that_figure():
    design = solved(PAPER_800, "ilp", limits=[{"a": "Marseille", "b": "Annaba", "max_km": 700}])[
        "ilp"
    ]
    assert "727.92 km" in design["note"]


def test_the_papers_cities_on_the_real_seabed():
    design = solved(PAPER_SEABED, "unconstrained")["unconstrained"]
    assert (letters(design), design["length_km"]) == (
        "AB AF BC CD EF",
        pytest.approx(1706, rel=0.005),
    )


def test_the_opening_example_has_three_different_designs():
    costs = [
        design["cost_usd"] for design in solved(OPENING, "unconstrained", "ilp", "prim").values()
    ]
    assert costs[0] < costs[1] < costs[2]
