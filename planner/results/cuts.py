"""What one cut does to a design, in words and as a table, for the page and the report alike."""

from planner import units
from planner.results.tables import Row
from planner.study.design import Design
from planner.study.what_if.paths import Cut, Rerouted
from planner.units import count, listing, ms

MAX_NAMES = 6
EXTRA = "Most added (ms)"


def cut_off_names(design: Design, cut: Cut) -> str:
    return listing([design.nodes[landing].name for landing in cut.separated], MAX_NAMES)


def outcome(design: Design, cut: Cut) -> str:
    """Return in a sentence what a cut does."""
    but = "" if cut.separated else "cuts nobody off, and "
    return f"A cut in {cut.name} {but}{effect(design, cut)}."


def effect(design: Design, cut: Cut) -> str:
    """Return the worst that a cut does, to follow "it"."""
    if cut.separated:
        lost = count(len(cut.separated), "landing")
        if design.problem.gateways:
            return f"leaves {lost} with no gateway"
        others = len(design.landing_names) - len(cut.separated)
        return f"separates {lost} from the other {others:,}"
    if cut.slower:
        return f"slows {count(cut.slower, 'pair')} by up to {ms(cut.extra_ms)}"
    if cut.by_gateways:
        return f"sends {count(cut.by_gateways, 'pair')} by the gateways"
    return "slows no pair"


def overall(design: Design, cuts: list[Cut]) -> str:
    """Return how the design stands against all its cuts."""
    splitting = sum(bool(cut.separated) for cut in cuts)
    if not splitting:
        return "No one cable’s loss leaves a landing out."
    if splitting == len(cuts) and design.noun == "tree":
        return "A tree has no spare path, so every cut splits it."
    return f"Cuts that leave a landing out: {splitting:,} of {len(cuts):,}."


def row(design: Design, cut: Cut) -> Row:
    return {
        "Link cut": cut.name,
        "Cut off": cut_off_names(design, cut) or "Nobody",
        "Pairs lost": cut.pairs or None,
        "Pairs slower": cut.slower or None,
        EXTRA: cut.extra_ms or None,
        "Pairs sent by gateways": cut.by_gateways or None,
    }


def detour(design: Design, cut: Cut, pair: Rerouted) -> str:
    """Return a pair's way and delay after a cut."""
    path = design.path(pair.a, pair.b, without=cut.cables)
    if path is None:
        return f"From {ms(pair.before_ms)} to a way through the gateways, whose length is not known"
    stops = [design.nodes[node].name for node in path.nodes[1:-1]]
    way = f"through {units.listing(stops, MAX_NAMES)}" if stops else "on another direct cable"
    return f"From {ms(pair.before_ms)} to {ms(pair.after_ms)}, {way}"
