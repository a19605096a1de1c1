"""What a design gives each pair of landings, and what a cut takes away."""

from typing import NamedTuple

import numpy as np

from planner.study.design import Cable, Design


class Cut(NamedTuple):
    """What the loss of one cable would do."""

    cable: Cable
    separated: tuple[int, ...]  # the landings of the smaller side; none if the cable is on a loop
    pairs: int  # how many pairs of landings lose their path


def cuts(design: Design) -> list[Cut]:
    """Return what cutting each cable would separate, the worst first."""
    network = design.network
    found = []
    for number, cable in enumerate(design.cables):
        separated = network.cut_off(without={number})
        found.append(
            Cut(cable, separated, len(separated) * (network.landing_count - len(separated)))
        )
    return sorted(found, key=lambda cut: -cut.pairs)


def delays(design: Design) -> tuple[float, float]:
    """Return the average and the slowest round trip over all pairs of landings."""
    delay_ms = design.paths.delay_ms[np.triu_indices(len(design.landing_names), 1)]
    if not len(delay_ms):
        return 0.0, 0.0
    return float(delay_ms.mean()), float(delay_ms.max())


def delay_change(shown: Design, *against: Design) -> tuple[list[str], np.ndarray]:
    """Return the landings that the designs share, and the first one's delays less the other's.

    With no other design, these are the first one's own delays.
    """
    shared = shown.landing_names
    for other in against:
        theirs = set(other.landing_names)
        shared = [name for name in shared if name in theirs]

    def among_shared(design: Design) -> np.ndarray:
        names = design.landing_names
        numbers = np.array([names.index(name) for name in shared], int)
        return design.paths.delay_ms[np.ix_(numbers, numbers)]

    return shared, among_shared(shown) - sum(map(among_shared, against))
