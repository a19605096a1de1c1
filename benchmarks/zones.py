"""How much closing a zone can save, which shows how far routes are from the best.

Run with `python -m benchmarks.zones`. Each link gets random closed zones on its route.
"""

import numpy as np
import shapely

from planner.earth.coast import is_ocean
from planner.earth.sphere import geodesic_km
from planner.routing.route import Position, Route, RouteSettings
from planner.routing.router import Router
from planner.routing.sea_routes import router_for
from planner.scenario.entries import Zone
from planner.scenario.model import Scenario
from planner.scenario.route_settings import BUILT_ROUTING
from planner.support.job_control import JobControl

Link = tuple[Position, Position]

SEAS = {
    "Baltic": (9, 53.5, 22, 60),
    "North Sea": (-5, 49, 8, 58),
    "Gulf": (48, 23, 58, 30),
    "Western Mediterranean": (-2, 35, 16, 44),
    "Aegean": (20, 34, 30, 41),
    "Sunda Shelf": (99, -7, 112, 6),
    "Caribbean": (-85, 17, -65, 27),
    "Philippines": (118, 5, 127, 19),
    "East China Sea": (117, 23, 132, 38),
}
ROUNDS = 14  # Each has one link in every sea, so that they can share a study.
ZONES_PER_LINK = 3
LINK_KM = (40, 900)
HALF_SIDE_DEGREES = (0.01, 0.25)
NOTABLE_SAVING = 0.005


def random_link(random: np.random.Generator, sea: tuple[float, ...]) -> Link:
    """Return two positions on land, each within a few kilometres of the sea."""
    points = random.uniform(sea[:2], sea[2:], (20_000, 2))
    beside = points + random.normal(0, 0.05, points.shape)
    first, *others = map(tuple, points[~is_ocean(*points.T) & is_ocean(*beside.T)].tolist())
    apart_km = geodesic_km(np.array(first), np.array(others))
    second = others[int(np.argmax((apart_km > LINK_KM[0]) & (apart_km < LINK_KM[1])))]
    return min(first, second), max(first, second)


def zone_on(random: np.random.Generator, route: Route) -> Zone:
    points, _ = route.line(2)
    centre = points[int(len(points) * random.uniform(0.2, 0.8))]
    smallest, largest = np.log(HALF_SIDE_DEGREES)
    half_sides = np.exp(random.uniform(smallest, largest, 2))
    box = shapely.box(*(centre - half_sides), *(centre + half_sides))
    return Zone(name="Zone", geometry=shapely.geometry.mapping(box), closed=True)


def router_with(zones: list[Zone]) -> Router:
    return router_for(RouteSettings.of(Scenario(landings=(), zones=tuple(zones), **BUILT_ROUTING)))


def routes_of(router: Router, links: list[Link]) -> dict[Link, Route]:
    found = {(a, b): router.routes(a, [b], JobControl()).get(b) for a, b in links}
    return {link: route for link, route in found.items() if route}


def main() -> None:
    random = np.random.default_rng(0)
    same_shores: list[float] = []
    new_shore: list[float] = []
    free = router_with([])
    for _ in range(ROUNDS):
        before = routes_of(free, [random_link(random, sea) for sea in SEAS.values()])
        for _ in range(ZONES_PER_LINK):
            zoned = router_with([zone_on(random, route) for route in before.values()])
            for link, route in routes_of(zoned, list(before)).items():
                had = {shore for end in link for shore in free.lead_ins(end).shores}
                has = {shore for end in link for shore in zoned.lead_ins(end).shores}
                savings = same_shores if has <= had else new_shore
                savings.append(1 - route.priced_km / before[link].priced_km)
    for label, savings in (("give no new shore", same_shores), ("give a new shore", new_shore)):
        notable = sum(saving > NOTABLE_SAVING for saving in savings)
        print(
            f"Of {len(savings)} closed zones that {label}, {notable} save over "
            f"{NOTABLE_SAVING:.1%}. The most saved is {max(savings, default=0):.2%}."
        )


if __name__ == "__main__":
    main()
