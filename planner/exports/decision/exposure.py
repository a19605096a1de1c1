"""What a design is exposed to: one cut, and other countries' waters."""

from planner.exports.decision import Finding
from planner.results import cuts, tables, waters
from planner.study.briefing import Briefing
from planner.study.results import Results
from planner.study.what_if import paths


def worst_cut(briefing: Briefing) -> Finding | None:
    """Return what cutting each cable would do, the worst first."""
    design = briefing.results.recommended
    if design is None or not design.cables:
        return None
    found = paths.cuts(design)
    worst = found[0]
    overall = cuts.overall(design, found)
    if worst.separated:
        answer = f"{cuts.outcome(design, worst)} Cut off: {cuts.cut_off_names(design, worst)}."
        notes = [overall]
    else:
        name = design.cable_name(worst.cable)
        answer = f"{overall} The worst, in {name}, {cuts.effect(design, worst)}."
        notes = []
    if design.noun != "tree":
        notes.append(cuts.ONE_AT_A_TIME)
    rows = tables.without_empty_columns([cuts.row(design, cut) for cut in found])
    return Finding("The worst cut", answer, rows, " ".join(notes))


def whose_waters(results: Results) -> Finding | None:
    design = results.recommended
    if design is None or not design.new_cables or not results.plan.scenario.on_seabed:
        return None
    return Finding("Whose waters", waters.summary(design), waters.by_country(design), waters.NOTE)
