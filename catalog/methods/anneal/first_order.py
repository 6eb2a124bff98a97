"""The kinds "balanced" and "foldover", and new columns for a given design."""

import numpy as np

from catalog.arrays import Ints, Matrix
from catalog.methods.anneal.cooling import Schedule, cool
from catalog.methods.anneal.reflect import choose_directions
from catalog.methods.random import best_of, random_levels
from catalog.request import Request

_SCHEDULE = Schedule((1000, 100, 10, 0.03), (3, 1.5), (0.2, 0.008), (0.25, 0.07))


def build(request: Request, rng: np.random.Generator, effort: float) -> Matrix:
    n, k = request.n, request.k
    levels = best_of(request.G, n, k, rng)
    if n < 3 or k == 1:
        return levels
    return choose_directions(cool(levels, _SCHEDULE, 5e6 * effort, rng), rng, effort)


def add_columns(fixed: Matrix, count: int, rng: np.random.Generator, effort: float = 1.0) -> Ints:
    """``count`` Latin columns that go well with ``fixed``, any matrix on the scale 1..n."""
    n, k = fixed.shape
    start = np.hstack([fixed, random_levels(n, count, rng)])
    return cool(start, _SCHEDULE, 1e7 * effort, rng, fixed=k)[:, k:].astype(np.int64)


def refusal(request: Request) -> str | None:
    return None
