"""A search under a bound on every pair, one centre at a time.

The centre is one more node, which is the root. It has a spare link to each landing, and two of
those stand in for the link that it lies on. It is held within half the bound of every landing.
"""

import numpy as np

from planner.network.problem import Edges
from planner.network.tolerance import TOLERANCE
from planner.trees.centres import Centre, Diameter, possible_centres
from planner.trees.exact.search import TreeSearch, link_ends, links_of
from planner.trees.exact.state import BUILT, DROPPED
from planner.trees.problem_arrays import HOPS, METRICS, PairLimits, ProblemArrays

# The centre's own rows are priced before the pairs', which they nearly imply.
CENTRE_ROW_SCORE = 1e3


class CentredSearch(TreeSearch):
    def __init__(self, arrays: ProblemArrays, diameter: Diameter) -> None:
        self.arrays = arrays
        self.diameter = diameter
        self.centre = Centre(0, 0)
        self.landings = np.arange(len(arrays.cost))
        root = len(self.landings)

        ends = link_ends(arrays)
        pairs = tuple(ends.T)
        spare_ends = np.column_stack([self.landings, np.full(root, root)])
        self.first_spare = len(ends)
        links = links_of(
            np.vstack([ends, spare_ends]),
            np.append(arrays.cost[pairs], np.zeros(root)),
            np.append(arrays.length[pairs], np.zeros(root)),
            arrays.limits.hop_km,
            root + 1,
        )
        required = np.append(arrays.required[pairs], np.zeros(root, bool))
        depth = depth_of(diameter) if diameter.metric == HOPS else 0
        limits = self._with_centre_rows(arrays.limits)
        super().__init__(limits, links, required, root, depth)
        self.start[self.first_spare : self.first_spare + root] = DROPPED
        self.state.branching.row_score[:root] = CENTRE_ROW_SCORE

    def _with_centre_rows(self, limits: PairLimits) -> PairLimits:
        """Put a row for each landing before the others. `place` fills in its bound."""
        count = len(self.landings)
        unbounded = np.full(count, np.inf)
        return PairLimits(
            a=np.append(self.landings, limits.a),
            b=np.append(np.full(count, count), limits.b),
            max_km=np.append(unbounded, limits.max_km),
            max_hops=np.append(unbounded, limits.max_hops),
            max_delay=np.append(unbounded, limits.max_delay),
            hop_km=limits.hop_km,
        )

    def centres(self) -> list[Centre]:
        """Return places of which every tree that meets the bound has its centre in one."""
        centres = possible_centres(self.arrays, self.diameter)
        if self.diameter.metric != HOPS:
            return centres
        # In whole hops, the centre is a landing if the bound is even, and mid-link if it is odd.
        if int(self.diameter.most) % 2:
            return [centre._replace(near=0.5, far=0.5) for centre in centres]
        return [Centre(landing, landing) for landing in self.landings.tolist()]

    def start_at(self, centre: Centre, link_status: np.ndarray) -> np.ndarray | None:
        """Return the decisions that a centre begins with, or None if its link is ruled out."""
        status = self.status_from(link_status)
        if centre.u != centre.v:
            link = self.state.links.between[centre.u, centre.v]
            if status[link] == DROPPED:
                return None
            status[link] = DROPPED
        status[self.first_spare + centre.u] = BUILT
        status[self.first_spare + centre.v] = BUILT
        return status

    def place(self, centre: Centre) -> None:
        """Put the root in the middle of a centre, with slack enough to stand for all of it."""
        self.centre = centre
        links = self.state.links
        to_u = self.first_spare + centre.u
        to_v = self.first_spare + centre.v
        step = np.zeros(METRICS)
        cost = 0.0
        if centre.u != centre.v:
            link = links.between[centre.u, centre.v]
            step = links.step[:, link]
            cost = links.cost[link]
        whole = step[self.diameter.metric]
        share = (centre.near + centre.far) / 2 / whole if whole else 0.0
        links.step[:, to_u] = share * step
        links.step[:, to_v] = (1 - share) * step
        links.cost[to_u] = cost
        links.cost[to_v] = 0.0

        limits = self.state.limits
        bounds = limits.bounds[self.diameter.metric]
        slack = (centre.far - centre.near) / 2 + TOLERANCE
        bounds[: len(self.landings)] = self.diameter.most / 2 + slack

    def take_tree(self) -> Edges:
        edges = super().take_tree()
        between_landings = tuple(edge for edge in edges if max(edge) < len(self.landings))
        if not edges or self.centre.u == self.centre.v:
            return between_landings
        return (*between_landings, (self.centre.u, self.centre.v))


def depth_of(diameter: Diameter) -> int:
    """Return the most links from the centre under a bound on hops. The first is a spare one."""
    return int(diameter.most) // 2 + 1
