"""The questions that people ask, on real coasts: cities of the gazetteer, joined by sea routes."""

import itertools
from collections.abc import Iterator

import numpy as np

from planner.earth import gazetteer
from planner.network.paths import Network
from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.solve import solve
from planner.scenario.model import checked
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan
from planner.trees.centres import narrowest_tree
from planner.trees.problem_arrays import KM
from planner.trees.spanning import edges_of
from planner.trees.to_arrays import arrays_of

# Closed basins and a ring of coast, which are the hardest shapes.
COASTS = {
    "Caribbean": (
        "Miami US, Havana CU, Cancun MX, Belize City BZ, La Ceiba HN, Limon CR, Colon PA, "
        "Cartagena CO, Santa Marta CO, Willemstad CW, Port of Spain TT, Bridgetown BB, "
        "Fort-de-France MQ, San Juan PR, Santo Domingo DO, Port-au-Prince HT, Kingston JM, "
        "Santiago de Cuba CU, Nassau BS, George Town KY"
    ),
    "Mediterranean": (
        "Malaga ES, Valencia ES, Barcelona ES, Palma ES, Marseille FR, Genoa IT, Cagliari IT, "
        "Naples IT, Palermo IT, Catania IT, Bari IT, Split HR, Durres AL, Patras GR, Piraeus GR, "
        "Thessaloniki GR, Heraklion GR, Izmir TR, Antalya TR, Limassol CY, Beirut LB, Haifa IL, "
        "Alexandria EG, Benghazi LY, Tripoli LY, Valletta MT, Bizerte TN, Annaba DZ, Algiers DZ, "
        "Oran DZ"
    ),
    "Africa": (
        "Tangier MA, Casablanca MA, Agadir MA, Nouadhibou MR, Nouakchott MR, Dakar SN, Praia CV, "
        "Banjul GM, Conakry GN, Freetown SL, Monrovia LR, Abidjan CI, Accra GH, Lome TG, "
        "Lagos NG, Kribi CM, Libreville GA, Pointe-Noire CG, Luanda AO, Lobito AO, Walvis Bay NA, "
        "Cape Town ZA, East London ZA, Durban ZA, Maputo MZ, Beira MZ, Toliara MG, Mahajanga MG, "
        "Dar es Salaam TZ, Mombasa KE, Mogadishu SO, Berbera SO, Djibouti DJ, Port Sudan SD, "
        "Suez EG, Alexandria EG, Tripoli LY, Bizerte TN, Algiers DZ"
    ),
}

TIGHT_PAIRS = 20
TIGHT_STRETCH = 1.3


def links_along(coast: str) -> CandidateLinks:
    """Return the sea routes between a coast's cities. Each costs its length, to 10 m."""
    landings = []
    for entry in COASTS[coast].split(", "):
        name, country = entry.rsplit(" ", 1)
        place = gazetteer.named(name, country)[0]
        landings.append({"name": name, "lon": place.lon, "lat": place.lat})
    with BlockingDesigner() as designer:
        plan = designer.route_all(Plan(checked({"routing": "seabed", "landings": landings})))
    length_km = plan.problem.candidates.length_km.round(2)
    np.fill_diagonal(length_km, 0)
    return CandidateLinks(length_km, length_km)


def questions(links: CandidateLinks) -> Iterator[tuple[str, Problem]]:
    """Yield each class of limits with a problem: for most, one tight and one looser."""
    free = Problem(links)
    size = free.size

    def asking(key: str, bound: float, *hubs: int | None) -> Problem:
        return Problem(links, tuple(PathLimit(hub, None, {key: bound}) for hub in hubs))

    for stretch in (2.0, 5.0):
        yield "stretch on every pair", asking("max_stretch", stretch, None)
    for stretch in (1.5, 2.5):
        yield "stretch from two hubs", asking("max_stretch", stretch, size // 6, 2 * size // 3)

    # From the least longest path that any tree has, towards the spanning tree's.
    least_km = Network.of(free, edges_of(narrowest_tree(arrays_of(free), KM))).table.length_km.max()
    most_km = Network.of(free, solve(free, "unconstrained").edges).table.length_km.max()
    for share in (0.02, 0.3):
        bound_km = float(least_km + share * (most_km - least_km))
        yield "length on every pair", asking("max_km", bound_km, None)

    for hops in (3, 5):
        yield "hops from a hub", asking("max_hops", hops, size // 6)
    for hops in (4, 7):
        yield "hops on every pair", asking("max_hops", hops, None)

    for seed in range(2):
        pairs = np.random.default_rng(seed).permutation(
            list(itertools.combinations(range(size), 2))
        )
        bounds = {"max_stretch": TIGHT_STRETCH}
        limits = tuple(PathLimit(a, b, bounds) for a, b in pairs[:TIGHT_PAIRS].tolist())
        yield f"{TIGHT_PAIRS} tight pairs", Problem(links, limits)
