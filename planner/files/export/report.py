"""The report: one HTML file that needs nothing else."""

from html import escape
from pathlib import Path

from planner.files.export import svg_map
from planner.results import map_scene, sentences, tables
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design


def report(plan: Plan, designs: dict[str, Design]) -> bytes:
    best, scenario = designs["ilp"], plan.scenario
    verdict, scenes = (
        sentences.verdict(plan, designs["unconstrained"], best),
        map_scene.comparison(plan, designs),
    )
    main, others = (
        scenes["ilp"],
        {method: each for method, each in scenes.items() if method != "ilp"},
    )
    large, small = (
        svg_map.Sheet("large", [main], 940, 520),
        svg_map.Sheet("small", list(scenes.values()), 560, 380),
    )
    figures = [
        f"<figure><figcaption><b>{sentences.METHODS[method]}</b></figcaption>{small.draw(each)}"
        f'<p class="quiet">{escape(designs[method].note)}</p></figure>'
        for method, each in others.items()
    ]
    rules = [sentences.rule(scenario, rule) for rule in plan.problem.rules if rule.kind != "limits"]
    assumed = [
        {"What": what, "Assumed": text} for what, text in sentences.assumptions(plan).items()
    ]
    body = [
        *(large.definition(), small.definition()),
        f'<p class="quiet">Landfall · {escape(scenario.name)}</p>',
        f"<h1>{escape(verdict.headline)}</h1><p>{escape(verdict.detail)}</p>",
        _bullets(list(sentences.conflict_lines(scenario, best.conflict))),
        f"<figure>{large.draw(main)}{svg_map.legend([main])}</figure>",
        '<p class="quiet">A diagram: the landings have no positions.</p>' * (not scenario.mapped),
        f"<h2>Limits</h2>{_table(tables.limits(plan, best))}{_bullets(rules)}",
        f"<h2>Links</h2>{_table(tables.built(plan, best))}",
        '<p class="quiet">A tree has no spare path: any one cut splits it in two.</p>' * best.found,
        f"<h2>Comparison</h2>{_table(tables.comparison(designs))}",
        f'<figure><div class="maps">{"".join(figures)}</div>{svg_map.legend(list(others.values()))}</figure>',
        f"<h2>Assumptions</h2>{_table(assumed)}",
        f"<footer>{escape(sentences.CREDITS)}</footer>",
    ]
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    head = f'<meta charset="utf-8"><title>{escape(scenario.name)}</title><style>{style}</style>'
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{"".join(body)}</body></html>'.encode()


def _bullets(lines: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>" if lines else ""


def _table(table: tables.Table) -> str:
    if not (table := tables.without_empty_columns(table)):
        return "<p>None.</p>"
    kinds = {
        key: "text" if any(isinstance(row[key], str) for row in table) else "figure"
        for key in table[0]
    }
    head = "".join(f'<th class="{kind}">{escape(key)}</th>' for key, kind in kinds.items())
    rows = (
        "".join(
            f'<td class="{kinds[key]}">{escape(tables.shown(key, row[key]))}</td>' for key in row
        )
        for row in table
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table>"
