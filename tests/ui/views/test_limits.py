from tests.studies import PAPER_800
from tests.ui.app import TRIANGLE, App

NO_LIMITS = PAPER_800.changed(limits=[])


def test_a_limit_is_added_once_however_often_add_is_pressed():
    app = App("limits", PAPER_800)
    app.control("new_limit_max_hops").set_value("2")
    app.press("Add").press("Add")
    bounds = [limit.bounds for limit in app.scenario.limits]
    assert bounds == [{"max_km": 800, "max_hops": 2}, {"max_hops": 2}]


def test_a_refused_value_goes_back():
    app = App("limits", PAPER_800).set(r"limits_\d+_max_km", -5)
    assert "the length limit is -5, and must be above 0" in app.text
    assert app.scenario == PAPER_800
    assert app.control(r"limits_\d+_max_km").value == "800"


def test_only_the_rows_in_conflict_are_marked():
    direct = [{"a": a, "b": b, "max_hops": 1} for a, b in ("AB", "BC", "CA")]
    app = App("limits", TRIANGLE.changed(limits=[*direct, {"max_km": 9000}]))
    assert app.text.count("In conflict") == 3


def test_the_headline_counts_broken_limits_in_plain_words():
    app = App("limits", PAPER_800.changed(limits=PAPER_800.limits * 2))
    assert "breaks both your limits" in app.text


def test_the_shortest_path_is_not_called_the_least_possible_where_units_could_beat_it():
    assert "Shortest possible" in App("limits", TRIANGLE).text
    with_units = TRIANGLE.changed(branching_units={"cost_usd": 1})
    assert "Shortest without units" in App("limits", with_units).text


def test_a_link_is_forbidden_then_required_then_left_free():
    app = App("limits", NO_LIMITS, rule_from="Marseille", rule_to="Annaba")
    link = [{"a": "Marseille", "b": "Annaba"}]
    assert app.press("Forbid").scenario == NO_LIMITS.changed(forbid=link)
    assert app.press("Require").scenario == NO_LIMITS.changed(require=link)
    assert app.press("Remove").scenario == NO_LIMITS


def test_limits_are_uploaded():
    app = App("limits", PAPER_800, limits_tab="Upload")
    app.upload("limits", "from,to,hops\nPalma,,2\n").press("Replace")
    assert [limit.bounds for limit in app.scenario.limits] == [{"max_hops": 2}]


def test_a_misspelt_name_in_a_file_is_asked_about():
    app = App("limits", NO_LIMITS, limits_tab="Upload")
    app.upload("limits", "from,to,hops\nMarsielle,Palma,2\nMarsielle,Annaba,3\n")
    assert "Did you mean “Marseille”" in app.text
    app.set("limits_answer.*", "Marseille").press("Add 2 limits")
    assert [limit.a for limit in app.scenario.limits] == ["Marseille", "Marseille"]


def test_a_hub_limit_names_the_pair_that_its_figures_are_for():
    assert (
        "(tightest: A – "
        in App("limits", TRIANGLE.changed(limits=[{"a": "A", "max_hops": 2}])).text
    )
