"""Hypothesis strategies that the tests share."""

import numpy as np
from hypothesis import strategies as st

from catalog.methods.random import random_levels

seeds = st.integers(0, 2**32 - 1)


def hypercubes(runs, factors):
    """Random lattice Latin hypercubes, with n and k in two closed ranges."""
    rngs = seeds.map(np.random.default_rng)
    return st.builds(random_levels, st.integers(*runs), st.integers(*factors), rngs)
