"""What a design is exposed to: one cut, and other countries' waters."""

from planner import units
from planner.exports.decision import Finding
from planner.results import waters
from planner.study.briefing import Briefing
from planner.study.results import Results
from planner.study.what_if import paths

_MAX_NAMES = 6


def worst_cut(briefing: Briefing) -> Finding | None:
    """Return what cutting each link would do, the worst first."""
    tree = briefing.results.recommended
    if tree is None or not tree.cables:
        return None
    names = tree.landing_names
    all_pairs = len(names) * (len(names) - 1) // 2
    cuts = paths.cuts(tree)
    cut_off = [units.listing([names[at] for at in cut.separated], _MAX_NAMES) for cut in cuts]
    rows = [
        {"Link cut": tree.pair_name(*cut.cable.edge), "Cut off": separated, "Pairs lost": cut.pairs}
        for cut, separated in zip(cuts, cut_off)
    ]
    worst = cuts[0]
    answer = (
        f"A cut on {tree.pair_name(*worst.cable.edge)} would part {cut_off[0]} from the rest: "
        f"{worst.pairs:,} of the {units.count(all_pairs, 'pair')} would lose their path."
    )
    note = "A tree has no spare path, so any one cut splits it in two."
    return Finding("The worst cut", answer, rows, note)


def whose_waters(results: Results) -> Finding | None:
    tree = results.recommended
    if tree is None or not tree.cables or not results.plan.scenario.on_seabed:
        return None
    return Finding("Whose waters", waters.summary(tree), waters.by_country(tree), waters.NOTE)
