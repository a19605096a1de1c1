"""The router against 8-neighbour Dijkstra, and against its own lower bounds.

Run with `python -m benchmarks.routes`. Times are CPU seconds in one process, without start-up.
`--all` routes all 741 pairs of the largest example, instead of those from a few of its landings.
"""

import argparse
import itertools
import time

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from benchmarks.measuring import timed
from planner.earth.coast import is_ocean
from planner.earth.shore import nearest_sea
from planner.earth.sphere import geodesic_km
from planner.earth.tiling import CELLS_PER_DEGREE
from planner.files.scenarios import examples
from planner.routing.find import find_routes
from planner.routing.lower_bounds import lower_bounds_from
from planner.routing.route import Position, Route, RouteSettings
from planner.scenario.model import Scenario
from planner.scenario.route_settings import BUILT_ROUTING
from planner.support.job_control import JobControl

Batch = tuple[Position, list[Position]]

OFF_MALTA: Batch = ((14.4, 35.8), [(14.5, 36.0)])  # Routed first, to compile and load the data.
SOURCE_STRIDE = 16  # Without --all, every sixteenth landing is a source.


def batches_of(positions: list[Position], stride: int = 1) -> list[Batch]:
    """Return every pair once, with each source followed by the positions after it."""
    return [(positions[at], positions[at + 1 :]) for at in range(0, len(positions) - 1, stride)]


def routes_of(settings: RouteSettings, batches: list[Batch]) -> list[Route]:
    routes = []
    for source, targets in batches:
        for route in find_routes(settings, source, targets, JobControl()):
            if not isinstance(route, Route):
                raise TypeError(route.reason)
            routes.append(route)
    return routes


def against_bounds(name: str, batches: list[Batch]) -> None:
    settings = RouteSettings.of(Scenario(landings=(), **BUILT_ROUTING))
    routes_of(settings, [OFF_MALTA])
    bounds_s, bounds = timed(
        lambda: np.hstack([lower_bounds_from(settings, *batch) for batch in batches]),
        time.process_time,
    )
    routes_s, routes = timed(lambda: routes_of(settings, batches), time.process_time)
    print(
        f"{name}, {len(routes)} pairs, like built cables: "
        f"routes {routes_s:.1f} s, bounds {bounds_s:.1f} s."
    )
    true_figures = {
        "length": [route.length_km for route in routes],
        "price": [route.priced_km for route in routes],
    }
    for (figure, true_km), bound_km in zip(true_figures.items(), bounds):
        share = bound_km / true_km
        print(f"  Bound on {figure}: median {np.median(share):.1%}, at most {share.max():.1%}.")


def raster_dijkstra(points: np.ndarray) -> np.ndarray:
    """Return the length of every pair of points at sea, over a box a degree wider than they."""
    low = np.floor(points.min(axis=0) - 1)
    high = np.ceil(points.max(axis=0) + 1)
    cell = 1 / CELLS_PER_DEGREE
    lon, lat = (np.arange(start, end, cell) + cell / 2 for start, end in zip(low, high))
    sea = is_ocean(lon[None], lat[:, None])
    number = np.arange(sea.size).reshape(sea.shape)
    on_each_row = np.column_stack([np.zeros_like(lat), lat])
    steps = []
    for up, right in ((0, 1), (1, 0), (1, 1), (1, -1)):
        both_afloat = sea & np.roll(sea, (-up, -right), (0, 1))
        row, column = np.nonzero(both_afloat[:-1, 1:-1])
        column += 1
        step_km = geodesic_km(on_each_row, on_each_row + np.array([right, up]) * cell)
        steps.append((step_km[row], number[row, column], number[row + up, column + right]))
    weights, tails, heads = map(np.concatenate, zip(*steps))
    graph = sparse.csr_array((weights, (tails, heads)), shape=(sea.size, sea.size))
    columns, rows = ((points - low) / cell).astype(int).T
    cells = number[rows, columns]
    lengths = dijkstra(graph, directed=False, indices=cells[:-1])
    pairs = itertools.combinations(range(len(points)), 2)
    return np.array([lengths[a, cells[b]] for a, b in pairs])


def against_dijkstra(name: str, positions: list[Position], open_water: bool) -> None:
    settings = RouteSettings.standard()
    routes_of(settings, [OFF_MALTA])
    ours_s, routes = timed(lambda: routes_of(settings, batches_of(positions)), time.process_time)
    theirs_s, theirs_km = timed(lambda: raster_dijkstra(np.array(positions)), time.process_time)
    ours_km = np.array([route.sea_level_km for route in routes])
    print(
        f"{name}: {theirs_s / ours_s:.1f} times as fast as Dijkstra, "
        f"whose routes are up to {(theirs_km / ours_km - 1).max():.1%} longer."
    )
    if open_water:
        starts, ends = np.array(list(itertools.combinations(positions, 2))).swapaxes(0, 1)
        error = abs(ours_km / geodesic_km(starts, ends) - 1).max()
        print(f"  Landfall is within {error:.4%} of the geodesics.")


def positions_in(example: str) -> list[Position]:
    return sorted(landing.position for landing in examples()[example].landings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true")
    stride = 1 if parser.parse_args().all else SOURCE_STRIDE
    one_sea = positions_in("Western Mediterranean")
    studies = {
        "Western Mediterranean": batches_of(one_sea),
        "Europe to East Asia": batches_of(positions_in("Europe to East Asia"), stride),
    }
    for name, batches in studies.items():
        against_bounds(name, batches)

    mid_atlantic = np.random.default_rng(0).uniform((-40, 20), (-32, 28), (6, 2))
    against_dijkstra("Open water", sorted(map(tuple, mid_atlantic.tolist())), open_water=True)
    shores = [shore for position in one_sea[:6] if (shore := nearest_sea(position))]
    against_dijkstra("Six Mediterranean landings", shores, open_water=False)


if __name__ == "__main__":
    main()
