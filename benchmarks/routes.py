"""Routing's speed and error, beside 8-neighbour Dijkstra on the same 30 arc-second coast."""

import contextlib
import functools
import itertools
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from benchmarks.measuring import run_watched, timed
from planner.earth import coast, gazetteer
from planner.earth.shore import nearest_sea
from planner.earth.sphere import geodesic_km
from planner.files.scenarios import examples, write_scenario
from planner.routing import all_pairs
from planner.scenario.model import Scenario
from planner.study.plan import Plan
from planner.support.worker_pool import Client, Pool

LANDFALL = str(Path(sys.executable).with_name("landfall"))


def on_raster(points: np.ndarray) -> np.ndarray:
    """Return the lengths between all pairs of points at sea, by Dijkstra over a box a degree wider than they."""
    low, high = np.floor(points.min(axis=0) - 1), np.ceil(points.max(axis=0) + 1)
    lon, lat = (
        np.arange(start, end, 1 / coast.CELLS_PER_DEGREE) + 0.5 / coast.CELLS_PER_DEGREE
        for start, end in zip(low, high)
    )
    sea, number = (
        coast.is_ocean(lon[None], lat[:, None]),
        np.arange(lon.size * lat.size).reshape(lat.size, lon.size),
    )
    steps = []
    for up, right in ((0, 1), (1, 0), (1, 1), (1, -1)):
        row, column = np.nonzero(sea[:-1, 1:-1] & np.roll(sea, (-up, -right), (0, 1))[:-1, 1:-1])
        start = np.column_stack([0 * lat, lat])
        step_km = geodesic_km(start, start + np.array([right, up]) / coast.CELLS_PER_DEGREE)
        steps.append((step_km[row], number[row, column + 1], number[row + up, column + 1 + right]))
    weights, tails, heads = map(np.concatenate, zip(*steps))
    cells = number[tuple(((points - low) * coast.CELLS_PER_DEGREE).astype(int).T[::-1])]
    lengths = dijkstra(
        sparse.csr_array((weights, (tails, heads)), shape=(number.size,) * 2), False, cells[:-1]
    )
    return np.array(
        [lengths[a, cells[b]] for a, b in itertools.combinations(range(len(points)), 2)]
    )


def against_dijkstra(name: str, points: np.ndarray, exact: bool) -> None:
    scenario = Scenario(landings=()).changed(
        landings=[{"name": f"{lon}", "lon": lon, "lat": lat} for lon, lat in points.tolist()]
    )
    pairs = list(itertools.combinations(range(len(points)), 2))
    (ours_s, plan), (theirs_s, theirs) = (
        timed(Plan(scenario).finish_routing),
        timed(lambda: on_raster(points)),
    )
    ours = np.array([plan.laid(*pair).sea_level_km for pair in pairs])
    truth = np.array([geodesic_km(*points[list(pair)]) for pair in pairs]) if exact else ours
    errors = (
        f"Landfall {abs(ours / truth - 1).max():.3%}, " * exact
        + f"Dijkstra {(theirs / truth - 1).max():.1%}"
    )
    print(
        f"{name}: {ours_s:.2f} s against {theirs_s:.2f} s ({theirs_s / ours_s:.1f} times); worst excess: {errors}"
    )


def in_workers(scenario: Scenario, pool: Pool) -> None:
    route_table, client = Plan(scenario).route_table, Client()
    while route_table and route_table.batches:
        client.begin()
        route_table.advance(client, pool)
        client.wait(1, for_news=True)


def main() -> None:
    opening, _, _, six, _, world = examples().values()
    more = [gazetteer.named(name)[0] for name in ("Naples", "Tunis", "Oran", "Ajaccio", "Nice")]
    landings = [{"name": place.name, "lat": place.lat, "lon": place.lon} for place in more]
    fifteen = opening.changed(landings=[*opening.landings, *landings])
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LANDFALL_CACHE"] = folder
        Plan(opening).finish_routing()  # Compiles, and loads the data.
        against_dijkstra(
            "Open water", np.random.default_rng(0).uniform((-40, 20), (-32, 28), (6, 2)), exact=True
        )
        against_dijkstra(
            "The paper's cities",
            np.array([nearest_sea(each.position) for each in six.landings]),
            exact=False,
        )
        baseline = 0.0
        for name, scenario in (("6", six), ("15", fifteen), ("39", world), ("39 again", world)):
            (path := Path(folder, "scenario.json")).write_bytes(write_scenario(scenario))
            cache = {**os.environ, "LANDFALL_CACHE": f"{folder}/{len(scenario.landings)}"}
            seconds, peak_mb, _ = run_watched([LANDFALL, "routes", str(path)], cache)
            baseline = baseline or seconds
            print(
                f"landfall routes, {name}: {seconds:.1f} s ({seconds / baseline:.1f} times the 6), {peak_mb:.0f} MB"
            )
        with contextlib.closing(all_pairs.new_pool()) as pool:
            whole_s = timed(lambda: in_workers(world, pool))[0]
            for name in ("Valletta", "Perth", "Mombasa"):
                place = gazetteer.named(name)[0]
                grown = world.changed(
                    landings=[*world.landings, {"name": name, "lat": place.lat, "lon": place.lon}]
                )
                seconds = timed(functools.partial(in_workers, grown, pool))[0]
                print(
                    f"{name} added to the 39, in running workers: {seconds:.1f} s "
                    f"({seconds / whole_s:.0%} of routing all)"
                )


if __name__ == "__main__":
    main()
