"""A quick lower bound for each site that is still open: the cheapest tree if it is built.

Every design joins its landings, so it costs at least the cheapest tree over them. Here the site's
own place has the site's links, and every other place the cheapest of its options' links.
"""

import numpy as np

from planner.sites.problem import Options, SiteProblem, by_place, merged


def site_bounds_usd(problem: SiteProblem, options: Options) -> dict[int, float]:
    """Return a cost that no design with each site beats, for the places that have several."""
    sites = [site for each in options if len(each) > 1 for site in each]
    places = np.array([problem.place_of[site] for site in sites], int)
    least_usd = np.array([problem.site_usd[list(each)].min() for each in options])
    total_usd = least_usd.sum() - least_usd[places] + problem.site_usd[sites]

    # Prim's method, for all the sites at once. Each tree grows from its own site's place.
    between_usd = merged(problem.joining_usd, options)
    to_join_usd = by_place(problem.joining_usd[sites], options)
    rows = np.arange(len(sites))
    joined = np.zeros(to_join_usd.shape, bool)
    joined[rows, places] = True
    for _ in range(len(options) - 1):
        to_join_usd[joined] = np.inf
        nearest = to_join_usd.argmin(axis=1)
        total_usd += to_join_usd[rows, nearest]
        joined[rows, nearest] = True
        np.minimum(to_join_usd, between_usd[nearest], out=to_join_usd)
    return dict(zip(sites, total_usd.tolist()))
