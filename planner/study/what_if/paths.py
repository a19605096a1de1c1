"""What a design gives each pair of landings, and what a cut takes away."""

from typing import NamedTuple

import numpy as np

from planner.study.design import Cable, Design

SAME_MS = 1e-6


class Rerouted(NamedTuple):
    """A pair whose path a cut makes slower."""

    a: int
    b: int
    before_ms: float
    after_ms: float  # inf if they are then joined only through gateways


class Cut(NamedTuple):
    """What the loss of one cable, or of all that enter one hazard, would do."""

    name: str
    cables: tuple[Cable, ...]
    # The landings that lose every gateway or, with none, those of the smaller side.
    separated: tuple[int, ...]
    pairs: int  # how many pairs of landings are no longer joined
    slower: int = 0  # how many take a slower path
    extra_ms: float = 0.0  # the most that one of those loses
    by_gateways: int = 0  # how many are then joined through the gateways alone


def cuts(design: Design) -> list[Cut]:
    """Return what cutting each cable, and each hazard, would do, the worst first."""
    network = design.network
    events: list[tuple[str, tuple[int, ...]]]
    events = [(design.cable_name(cable), (at,)) for at, cable in enumerate(design.cables)]
    events += [(name, each.cables) for name, each in zip(design.hazard_names, design.hazards)]
    found = []
    for name, lost in events:
        sizes = np.bincount(network.groups(without=lost))
        pairs = int(sizes.sum() ** 2 - (sizes**2).sum()) // 2
        if cables := tuple(design.cables[number] for number in lost):
            found.append(Cut(name, cables, network.cut_off(without=lost), pairs))
    if network.gateways or not network.is_tree:
        before = network.delays_ms()
        found = [_with_detours(design, cut, before) for cut in found]
    return sorted(found, key=lambda cut: (-len(cut.separated), -cut.pairs, -cut.extra_ms))


def _with_detours(design: Design, cut: Cut, before: np.ndarray) -> Cut:
    a, b, after = _slower(design, cut, before)
    extra_ms = after - before[a, b]
    by_cable = extra_ms[np.isfinite(extra_ms)]
    return cut._replace(
        slower=len(by_cable),
        extra_ms=float(by_cable.max(initial=0)),
        by_gateways=len(extra_ms) - len(by_cable),
    )


def _slower(design: Design, cut: Cut, before: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the ends of the pairs that stay joined and are slower, and their delays then."""
    lost = {design.cables.index(cable) for cable in cut.cables}
    after = design.network.delays_ms(without=lost)
    group = design.network.groups(without=lost)
    a, b = np.nonzero(np.triu(after > before + SAME_MS) & (group[:, None] == group))
    return a, b, after[a, b]


def detours(design: Design, cut: Cut) -> list[Rerouted]:
    """Return the pairs that stay joined through a cut and are slower for it, the worst first."""
    if not (cut.slower or cut.by_gateways):
        return []
    before = design.network.delays_ms()
    a, b, after = _slower(design, cut, before)
    found = map(Rerouted, a.tolist(), b.tolist(), before[a, b].tolist(), after.tolist())
    return sorted(found, key=lambda each: (each.after_ms == np.inf, each.before_ms - each.after_ms))


def delays(design: Design) -> tuple[float, float]:
    """Return the average and the slowest round trip over the pairs that cables join."""
    delay_ms = design.paths.delay_ms[np.triu_indices(len(design.landing_names), 1)]
    delay_ms = delay_ms[np.isfinite(delay_ms)]
    if not len(delay_ms):
        return 0.0, 0.0
    return float(delay_ms.mean()), float(delay_ms.max())


def delay_change(shown: Design, *against: Design) -> tuple[list[str], np.ndarray]:
    """Return the landings that the designs share, and the first one's delays less the other's.

    With no other design, these are the first one's own delays. A pair that only gateways join,
    in either, has NaN.
    """
    shared = shown.landing_names
    for other in against:
        theirs = set(other.landing_names)
        shared = [name for name in shared if name in theirs]

    def among_shared(design: Design) -> np.ndarray:
        names = design.landing_names
        numbers = np.array([names.index(name) for name in shared], int)
        delay_ms = design.paths.delay_ms[np.ix_(numbers, numbers)]
        return np.where(np.isfinite(delay_ms), delay_ms, np.nan)

    return shared, among_shared(shown) - sum(map(among_shared, against))
