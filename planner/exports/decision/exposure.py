"""What a design is exposed to: one cut, weak spots, shallow water, and other countries' waters."""

from planner.exports.decision import Finding
from planner.results import cuts, risks, tables, waters
from planner.study.briefing import Briefing
from planner.study.design import Design
from planner.study.results import Results
from planner.study.sea.exposure import known_hazards_crossed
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
        answer = f"{overall} The worst, in {worst.name}, {cuts.effect(design, worst)}."
        notes = []
    if design.noun != "tree":
        # At sea, the next finding names the weak spots.
        notes.append(
            risks.excused(design) if briefing.results.plan.scenario.on_seabed else risks.NOT_AT_SEA
        )
    rows = tables.without_empty_columns([cuts.row(design, cut) for cut in found])
    return Finding("The worst cut", answer, rows, " ".join(notes).strip())


def _built_at_sea(results: Results) -> Design | None:
    design = results.recommended
    return design if design and design.new_cables and results.plan.scenario.on_seabed else None


def weak_spots(results: Results) -> Finding | None:
    if not (design := _built_at_sea(results)):
        return None
    scenario = results.plan.scenario
    crossed = known_hazards_crossed(results.plan, design)
    said = [risks.remaining(scenario, design)]
    said += [risks.known_hazard(zone.name, cables) for zone, cables in crossed.items()]
    rows = risks.weak_spot_rows(scenario, design)
    return Finding("Weak spots", " ".join(said), rows, risks.assumed(scenario))


def exposed_to(results: Results) -> Finding | None:
    if not (design := _built_at_sea(results)):
        return None
    rows = risks.exposure_rows(results.plan, design)
    title = "What each cable is exposed to"
    return Finding(title, risks.exposure_summary(rows), rows, risks.EXPOSURE_NOTE)


def whose_waters(results: Results) -> Finding | None:
    if not (design := _built_at_sea(results)):
        return None
    nmi = results.plan.scenario.waters_nmi
    rows = waters.by_country(design, nmi)
    return Finding("Whose waters", waters.summary(design, nmi), rows, waters.NOTES[nmi])
