"""The choice of sites and the price of each landing, in words and as tables."""

from planner import units
from planner.network.solution import Status
from planner.results import price, sentences
from planner.results.tables import Row, Table
from planner.study.design import Design
from planner.study.plan import Plan
from planner.study.what_if import landings
from planner.study.what_if.landings import BuildingStage
from planner.study.what_if.prices import Price
from planner.units import count, listing, usd

MAX_NAMES = 8
PER_HEAD = "Per head ($)"
SAVES = "Leaving it out saves ($)"
RUNNING = "Running total ($)"
SHARE = "Share ($)"
SHARING_RULE = (
    "A cable is shared, by people, among those who use it to reach a gateway, or would after a "
    "cut. Each pays for its own station, and all share the rest by people. Gateways pay nothing."
)
GOOD_ORDER = (
    "A good order, not the best. Each stage adds whoever is cheapest per head, counting any cable "
    "that it wastes. It meets the limits among its own landings, and keeps the cables before it."
)
PEOPLE_NOTE = "People are those of the landing’s town in the gazetteer, unless you gave a figure."


def each_alone(plan: Plan) -> str:
    held = f" {sentences.SITES_HELD}" if plan.has_choice else ""
    return f"Each is left out alone, with its limits.{held}"


def basis(plan: Plan) -> str:
    """Return what these prices hold as it is, and what they leave out."""
    scenario = plan.scenario
    left_out = ["branching units"] if scenario.branching_units else []
    left_out += ["laying cables apart"] if scenario.lays_apart else []
    return f"The figures leave out {listing(left_out)}." if left_out else ""


def instead(plan: Plan, best: Design, other: Design | None, site: str, done: bool) -> str:
    """Return what building another site would add, or which limit it would break."""
    scenario = plan.scenario
    required = {scenario.place_of[end] for pair in scenario.require for end in pair.ends}
    if scenario.place_of[site] in required:
        return "A required link needs another site"
    if other is None or other.status == Status.UNKNOWN:
        return "Not priced in the time allowed" if done else "Working…"
    if other.status == Status.INFEASIBLE:
        rules = other.conflict.rules if other.conflict else ()
        broken = [f"“{sentences.rule(scenario, rule)}”" for rule in rules]
        return f"Would break {listing(broken, 3)}" if broken else "Would leave no design"
    if abs(other.cost_usd - best.cost_usd) < units.SAME_USD:
        return "Would cost the same"
    verb = "add" if other.cost_usd > best.cost_usd else "save"
    mood = "Would" if other.proven and best.proven else "May"
    return f"{mood} {verb} {units.usd_between(other.cost_usd, best.cost_usd)}"


def site_rows(plan: Plan, best: Design, others: dict[str, Design]) -> Table:
    """Return a row for each site of each place that has several."""
    scenario = plan.scenario
    rows: Table = []
    for sites in (sites for sites in scenario.places.values() if len(sites) > 1):
        for site in (scenario.landings[number] for number in sites):
            other = others.get(site.name)
            outcome = "Fixed" if site.fixed else "Chosen"
            network = best
            if site.name not in plan.names:
                outcome = instead(plan, best, other, site.name, done=True)
                network = other or best
            is_priced = network.found and site.name in network.names
            cost_usd = network.cost_usd if is_priced else None
            rows.append(
                {
                    "Place": site.place,
                    "Site": site.name,
                    "Network ($)": cost_usd,
                    "Outcome": outcome,
                }
            )
    return rows


def leaving_out_rows(plan: Plan, prices: dict[int, Price]) -> dict[int, Row]:
    """Return a row by landing, the dearest per head first."""
    people = landings.people_of(plan)
    rows: dict[int, Row] = {}
    for landing, priced in prices.items():
        heads, source = people[landing]
        is_priced = priced.saving_usd is not None and priced.without is not None
        remark = None if priced.proven else "Best found"
        if not is_priced:
            remark = "Not priced" if priced.saving_usd is None else "The others need it"
        saving_usd = priced.saving_usd if is_priced else None
        rows[landing] = {
            "Landing": plan.names[landing],
            SAVES: saving_usd,
            PER_HEAD: saving_usd / heads if saving_usd and saving_usd > 0 else None,
            "People": heads,
            "People from": source,
            "Remark": remark,
        }
    return dict(sorted(rows.items(), key=lambda entry: -(entry[1][PER_HEAD] or 0)))


def leaving_out(row: Row) -> str:
    name, saving_usd = row["Landing"], row[SAVES]
    if saving_usd is None:
        return f"{name} has no price: {row['Remark'].lower()}."
    mood = "may" if row["Remark"] else "would"
    if saving_usd < 0:
        return f"Leaving out {name} {mood} add {usd(-saving_usd)}, since others pass through it."
    if saving_usd == 0:
        return f"Leaving out {name} {mood} save nothing."
    return f"Leaving out {name} {mood} save {usd(saving_usd)}, or {usd(row[PER_HEAD])} a head."


def stages_within(plan: Plan, order: list[BuildingStage]) -> int:
    """Return how many stages the budget pays for. With no budget, that is all of them."""
    budget_usd = plan.scenario.budget_usd
    costs_usd = [stage.design.cost_usd for stage in order]
    return sum(budget_usd is None or each < budget_usd + units.SAME_USD for each in costs_usd)


def stage_rows(plan: Plan, order: list[BuildingStage]) -> Table:
    within = stages_within(plan, order)
    has_budget = plan.scenario.budget_usd is not None
    return [
        {
            "Stage": number,
            "Adds": listing([plan.names[landing] for landing in stage.added], MAX_NAMES),
            "Cost ($)": stage.added_usd,
            RUNNING: stage.design.cost_usd,
            PER_HEAD: stage.added_usd / stage.people if stage.people else None,
            "In budget": ("Yes" if number <= within else "No") if has_budget else None,
        }
        for number, stage in enumerate(order, 1)
    ]


def what_a_budget_buys(plan: Plan, order: list[BuildingStage], best: Design) -> str:
    gateways = plan.problem.gateways
    within = order[: stages_within(plan, order)]
    joined = [plan.names[at] for stage in within for at in stage.added if at not in gateways]
    cost_usd = within[-1].design.cost_usd if within else 0.0
    cost = price.about(plan.scenario, cost_usd)
    wanting = len(plan.names) - len(gateways)
    if plan.scenario.budget_usd is None:
        stages = count(len(order), "stage")
        return f"Connecting {count(len(joined), 'landing')} in {stages} costs {cost}."
    budget = usd(plan.scenario.budget_usd).replace(".0M", "M")
    if len(joined) < wanting and best.cost_usd <= plan.scenario.budget_usd:
        return f"{budget} connects every landing all at once, or {len(joined):,} in these stages."
    if not joined:
        return f"{budget} connects no landing in this order."
    if len(joined) == wanting:
        return f"{budget} connects every landing."
    return f"{budget} connects {listing(joined, MAX_NAMES)}."


def against_all_at_once(plan: Plan, order: list[BuildingStage], best: Design) -> str:
    if sum(len(stage.added) for stage in order) < len(plan.names):
        return "Time ran out before every landing had a stage."
    last_usd = order[-1].design.cost_usd
    if last_usd - best.cost_usd < units.SAME_USD:
        return "The last stage costs no more than building all at once."
    return (
        f"The last stage costs {units.usd_between(last_usd, best.cost_usd)} more than all at once."
    )


def share_rows(plan: Plan, design: Design) -> Table:
    """Return a row for each landing that pays, the largest share first."""
    people = landings.people_of(plan)
    shares_usd = landings.shares_usd(plan, design)
    return [
        {
            "Landing": plan.names[landing],
            SHARE: share_usd,
            "Of the total (%)": 100 * share_usd / design.cost_usd if design.cost_usd else None,
            PER_HEAD: share_usd / people[landing].heads,
            "People": people[landing].heads,
        }
        for landing, share_usd in sorted(shares_usd.items(), key=lambda entry: -entry[1])
    ]


def with_shares_written(rows: Table) -> Table:
    """Return the rows with their shares as text that adds up to the total as it is shown."""
    amounts = units.usd_parts([row[SHARE] for row in rows])
    return [row | {SHARE: amount} for row, amount in zip(rows, amounts)]


def who_pays(rows: Table, design: Design) -> str:
    if not design.cost_usd:
        return "There is nothing to pay."
    most = with_shares_written(rows)[0]
    dearest = max(rows, key=lambda row: row[PER_HEAD])
    if dearest[PER_HEAD] - min(row[PER_HEAD] for row in rows) < units.SAME_USD:
        return (
            f"{most['Landing']} pays most, {most[SHARE]}. All pay {usd(dearest[PER_HEAD])} a head."
        )
    return (
        f"{most['Landing']} pays most, {most[SHARE]}. "
        f"Per head it is {dearest['Landing']}, at {usd(dearest[PER_HEAD])}."
    )
