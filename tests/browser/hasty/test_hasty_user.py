"""A hasty user on a slow line gets the study that they asked for.

HASTY_SEEDS=50 runs the seeds below 50, from HASTY_FIRST_SEED or 0.
"""

import itertools
import os
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from planner.files.scenarios import examples, pack, unpack
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.ui.frame.address import View, view_query
from tests.browser.hasty import model
from tests.browser.hasty.user import ON_PAGE, User
from tests.studies import PAPER_800

DELAY_MS = 500
PAGES_VISITED = 3
MOVES_ON_A_PAGE = 7
SEEDS = range(int(os.environ.get("HASTY_FIRST_SEED", 0)), int(os.environ.get("HASTY_SEEDS", 2)))

FOUR_LIMITS = PAPER_800.changed(
    limits=[
        {"a": "Marseille", "b": "Annaba", "max_km": 900},
        {"a": "Barcelona", "b": "Algiers", "max_hops": 3},
        {"a": "Alghero", "b": "Algiers", "max_ms": 9},
        {"a": "Palma", "max_hops": 4},
    ]
)
_SITES = edits.with_site(FOUR_LIMITS, [Landing(name="Ibiza", lat=38.9, lon=1.4)], "Palma")
_DEAR = _SITES.changed(cost_per_km_usd=40_000, limits=FOUR_LIMITS.limits[1:])
START = _SITES.changed(
    options=[{"name": "Alpha", "scenario": _SITES}, {"name": "Bravo", "scenario": _DEAR}]
)


def on_slow_line(visit, path, scenario, **choices):
    visit.page.add_init_script(path=Path(__file__).with_name("recorder.js"))
    view = view_query(View(choices)).get("view", "")
    visit.open(f"{path}?s={pack(scenario)}&view={view}")
    visit.page.evaluate(f"hasty.delayMs = {DELAY_MS}")
    return visit


def study_at(address):
    return model.study_of(unpack(parse_qs(urlsplit(address).query)["s"][0]))


def shown_study(page):
    return page.get_by_role("textbox", name="Study name").evaluate("hasty.studyOf")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_study_its_address_and_its_history_are_as_asked(visitor, browser_without_webgl, seed):
    visit = visitor(browser=browser_without_webgl)
    page = visit.page
    user = User(page, seed)
    titles = user.random.sample(list(ON_PAGE), PAGES_VISITED)
    path = {"Network": "", "What-if": "what_if"}.get(titles[0], titles[0].lower())
    on_slow_line(visit, path, START, what_if_tab="Options", landings_tab="Sites")
    start = model.study_of(START)
    worlds = {model.World(model.Step(start, working_on="Alpha"), passed=frozenset([start]))}
    numbers = itertools.count(1)

    for title, next_title in zip(titles, [*titles[1:], "Routes"]):
        at_rest = shown_study(page)
        user.hurry(title, MOVES_ON_A_PAGE)
        # The server answers in order, so once the next page is there, every ask has been heard.
        visit.go(next_title)
        asks = page.evaluate("hasty.asks.splice(0)")
        for before, noted in itertools.pairwise([None, *asks]):
            ask = dict(noted, number=next(numbers), repeats=noted == before)
            ask["on_study_at_rest"] = ask["shown"] == at_rest
            if ask["kind"] == "example":
                ask["study"] = model.study_of(examples()[ask["label"]])
            worlds = {later for world in worlds for later in model.after(world, ask)}
        story = "\n".join(map(str, asks))
        messages = page.evaluate("[...hasty.messages]")
        page.evaluate("hasty.messages.clear()")
        print(title, story, *messages, sep="\n")

        print("Got:", study_at(page.url), "Allowed:", *{w.now.study for w in worlds}, sep="\n")
        assert study_at(page.url) in {world.now.study for world in worlds}
        worlds = {world for world in worlds if world.now.study == study_at(page.url)}
        if all(world.dropped for world in worlds):
            assert any("A change was not made" in message for message in messages)
        worlds = {world.rested() for world in worlds}

    addresses = {study_at(each) for each in page.evaluate("hasty.addresses") if "s=" in each}
    page.evaluate("hasty.delayMs = 0")
    history = []
    undo = page.locator("[class*=st-key-undo] button:visible")
    while visit.settle(quiet_ms=0) and undo.is_enabled():
        address = page.url
        page.keyboard.press("Control+z")
        expect(page).not_to_have_url(address)
        history.insert(0, study_at(page.url))
    print("History:", *history, sep="\n")
    worlds = [world for world in worlds if [step.study for step in world.past] == history]
    assert worlds
    assert any(addresses <= world.passed for world in worlds)
