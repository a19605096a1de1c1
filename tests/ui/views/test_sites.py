"""A choice of sites and the price of each landing, as the pages and the exports offer them."""

import io

import openpyxl

from planner.exports.formats import EXPORTS
from planner.files.scenarios import pack, unpack
from planner.scenario import edits
from planner.study.blocking import BlockingDesigner
from planner.study.briefing import prepare_briefing
from tests.studies import SQUARE, WITH_SITES, solved
from tests.ui.app import App


def places(app):
    return {place: len(sites) for place, sites in app.scenario.places.items()}


def test_landings_become_sites_and_their_limits_name_the_place():
    app = App(
        "landings",
        SQUARE.changed(limits=[{"a": "A", "b": "C", "max_hops": 1}]),
        landings_tab="Sites",
    )
    app.set("sites_chosen", ["C", "D"]).set("place_name", "North").press("Make them its sites")
    assert places(app) == {"A": 1, "B": 1, "North": 2, "E": 1}
    assert app.scenario.limits[0].b == "North"
    assert "4 places, and 5 sites" in app.text


def test_what_is_searched_or_uploaded_becomes_a_site_until_done():
    app = App("landings", SQUARE, landings_tab="Sites").set("add_sites_for", "E")
    app.set("search", "Genoa").press("Add")
    app.set("landings_tab", "Upload or paste").upload("landings", "name,lat,lon\nOran,35.7,-0.6\n")
    assert places(app.press("Add 1 landing"))["E"] == 3
    assert "Marseille" in places(app.press("Done").set("search", "Marseille").press("Add"))


def test_each_other_site_says_what_it_would_do_and_one_click_fixes_it():
    app = App("landings", WITH_SITES, landings_tab="Sites")
    assert "D: chosen" in app.text and "C: would add $" in app.text
    assert "E: would break “A – North within 330 km”" in app.text
    app.control("fix_C").click()
    assert "C: fixed" in app.run().text and "D: would save $" in app.text
    assert "Proven" not in App("network", app.scenario).text
    assert app.press("Release").scenario == WITH_SITES


def test_a_landings_details_outlast_renaming_uploading_undo_links_and_options():
    app = App("landings", edits.fix_site(WITH_SITES, "C"), landings_tab="Costs and backhaul")
    app.edit_table("details", edited={2: {"Own cost ($)": "2,000,000", "Backhaul (km)": "9"}})
    site = app.scenario.landings[2]
    assert (site.cost_usd, site.backhaul_km, site.site_for, site.fixed) == (2e6, 9, "North", True)
    renamed = site.model_copy(update={"name": "Z"})
    app.set("landings_tab_view", "Positions")
    assert (
        renamed
        in app.edit_table("landings", edited={2: {"Name": "Z"}}, deleted=[4]).scenario.landings
    )
    app.set("landings_tab", "Upload or paste")
    app.upload("landings", "name,lat,lon\nA,0,-30\nZ,2,-28\n").press("Replace the present")
    assert app.scenario.landings[1] == renamed
    assert app.scenario.limits == WITH_SITES.limits
    assert unpack(pack(edits.pin(app.scenario, "Kept"))).options[0].scenario == app.scenario
    assert site in app.press("Undo").press("Undo").scenario.landings


def test_with_no_gateway_the_order_asks_for_one_and_then_meets_a_budget():
    app = App("what_if", SQUARE, what_if_tab="Order of building")
    assert "Which landing is a gateway?" in app.text
    assert "Connecting 4 landings" in app.set("gateway", "A").text
    app.edit_table("people", edited={3: {"People": "90,000"}})
    assert app.scenario.landings[3].people == 90_000
    assert "$6M connects D." in app.set("budget", 6).text
    (option,) = app.press("Pin stage 2").scenario.options
    assert option.scenario.names == ["A", "D"]


def test_the_report_and_the_workbook_carry_sites_stages_and_shares():
    with BlockingDesigner() as designer:
        briefing = prepare_briefing(designer, solved(WITH_SITES))
    report = EXPORTS["report"].write(briefing).decode()
    for title in ("Where to land", "An order of building", "Who pays", "What each landing costs"):
        assert f"<h2>{title}</h2>" in report
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS["workbook"].write(briefing)))
    shares_usd = [share for _, share, *_ in list(book["Shares"].values)[1:]]
    assert round(sum(shares_usd)) == round(briefing.results.best.cost_usd)
    assert [row[1] for row in book["Sites"].values] == ["Site", "C", "D", "E"]
