"""Made studies with branching units, and a judge that shares no code with the search."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from planner.scenario.model import checked
from tests.routing.samples import GEOD, KM_PER_DEGREE_EAST, KM_PER_DEGREE_NORTH, km, study
from tests.studies import solved

USD_PER_KM = 1000
MS_PER_KM = 0.0098  # of a round trip
CENTRE_LON = -130  # open ocean, and the middle of the routing tests' made seabeds


def at(east_km, north_km, centre_lon=CENTRE_LON):
    """Return the position some kilometres from a point on the equator."""
    lon = centre_lon + east_km / KM_PER_DEGREE_EAST
    return (lon + 180) % 360 - 180, north_km / KM_PER_DEGREE_NORTH


def triangle(radius_km, centre_lon=CENTRE_LON):
    """Return the corners of an equilateral triangle. The first lies north of its centre."""
    return [GEOD.fwd(centre_lon, 0, bearing, 1000 * radius_km)[:2] for bearing in (0, 120, 240)]


def scattered(count, seed):
    return [at(*offsets) for offsets in np.random.default_rng(seed).uniform(-300, 300, (count, 2))]


def with_units(positions, unit_usd=0, **keys):
    """Return a scenario whose landings are P0, P1, ..., on great circles unless told otherwise."""
    keys = {"routing": "great-circle", "cost_per_km_usd": USD_PER_KM, **keys}
    return checked(study(*positions, branching_units={"cost_usd": unit_usd}, **keys))


def pair(a, b, **bounds):
    return {"a": f"P{a}", "b": f"P{b}", **bounds}


def designs(scenario, seabed=None):
    """Return the design with units and the tree without, once the first is seen to be sound."""
    found = solved(scenario, seabed=seabed).designs
    design = found["branching"]
    plain = found["ilp"]
    if design.cables:
        assert_sound(scenario, design)
    if plain.found:
        assert design.found
        assert design.cost_usd <= plain.cost_usd * (1 + 1e-12)
    return design, plain


def assert_sound(scenario, design):
    """Assert that a design is a tree, with three cables at each unit, within its limits."""
    landing_count = len(scenario.landings)
    assert len(design.cables) == len(design.nodes) - 1
    assert np.isfinite(path_sums(design.edges, np.ones(len(design.edges)))).all()
    assert (np.bincount(np.ravel(design.edges))[landing_count:] == 3).all()
    for cable in design.cables:
        ends = sorted([cable.route.bends[0], cable.route.bends[-1]])
        nodes = sorted(design.nodes[end].position for end in cable.edge)
        assert np.array(ends) == pytest.approx(np.array(nodes))
    assert all(check.met for check in design.checks)


def path_sums(edges, by_link):
    """Return [node, node]: the sum of a figure of the links along each path of a tree."""
    node_count = len(edges) + 1
    graph = csr_array((by_link, tuple(np.transpose(edges))), (node_count, node_count))
    return shortest_path(graph, directed=False)


def link_km(nodes, edges):
    return np.array([km(nodes[a], nodes[b]) for a, b in edges])


def path_km(design):
    """Return the length of every path, were the design's links great circles."""
    nodes = [node.position for node in design.nodes]
    return path_sums(design.edges, link_km(nodes, design.edges))


def hops(edges, landing_count):
    return path_sums(edges, (np.array(edges) < landing_count).sum(axis=1) / 2).round()


def angles_at(unit, ends):
    """Return the angles between the cables that leave a unit, smallest first."""
    bearings = sorted(GEOD.inv(*unit, *end)[0] for end in ends)
    return sorted(np.diff([*bearings, bearings[0] + 360]))


def shapes_of_four():
    """Yield the edges of every tree over four landings and any units, which are nodes 4 and 5."""
    landings = range(4)
    for edges in itertools.combinations(itertools.combinations(landings, 2), 3):
        if len(set(np.ravel(edges))) == len(landings):
            yield edges
    for left_out, its_neighbour in itertools.permutations(landings, 2):
        star = [(landing, 4) for landing in landings if landing != left_out]
        yield [*star, (left_out, its_neighbour)]
    for partner in landings[1:]:
        others = [(landing, 5) for landing in landings[1:] if landing != partner]
        yield [(0, 4), (partner, 4), (4, 5), *others]


def least_km(landings, edges, max_km):
    """Return the least cable for one shape, with bounds by pair; inf if it cannot meet them."""
    unit_count = len(edges) + 1 - len(landings)
    crosses_link = [path_sums(edges, only_it) for only_it in np.eye(len(edges))]
    on_path = np.array([[crosses[ends] for ends in max_km] for crosses in crosses_link])

    def lengths(units):
        return link_km([*landings, *units.reshape(-1, 2)], edges)

    def spare_km(units):
        return np.array([*max_km.values()]) - lengths(units) @ on_path

    units = np.mean(landings, axis=0) + 0.1 * np.arange(unit_count)[:, None]
    if unit_count:
        units = minimize(
            lambda units: lengths(units).sum(),
            units.ravel(),
            method="SLSQP",
            constraints={"type": "ineq", "fun": spare_km},
            options={"maxiter": 40, "ftol": 1e-4},
        ).x
    return lengths(units).sum() if spare_km(units).min() > -1e-3 else np.inf
