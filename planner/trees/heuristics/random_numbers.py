"""Seeded random numbers for kernels, which give the same sequence on every machine."""

import numpy as np

from planner.support.jit import inner

# Park and Miller's "minimal standard" generator.
MULTIPLIER = 48_271
MODULUS = 2**31 - 1


@inner
def draw(random_state: np.ndarray, below: int) -> int:
    """Return a whole number under `below`. `random_state` has one entry, which is not 0."""
    random_state[0] = random_state[0] * MULTIPLIER % MODULUS
    return random_state[0] % below
