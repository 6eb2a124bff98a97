"""The kinds "balanced" and "foldover", and new columns for a given design.

Work is counted in swaps, at a price in nanoseconds that was fitted once. The clock is never read.
"""

import math
from functools import partial

import numpy as np

from catalog import kinds
from catalog.arrays import Ints, Matrix
from catalog.correlation import rho_map
from catalog.design import Design
from catalog.kernels import spread
from catalog.methods import florian
from catalog.methods.anneal import enumeration, starts
from catalog.methods.anneal.cooling import Schedule, cool
from catalog.methods.anneal.reflect import choose_directions
from catalog.methods.random import best_of, random_levels
from catalog.request import Request

# Past this many swaps for each entry, a fresh start gains more than a slower cooling.
_MOST_TRIES_AN_ENTRY = 100_000
_DECORRELATING = Schedule(correlation=(0.3, 0.04), knee=(4, 2), acceptance=0.03)
# Hot enough to leave one deep minimum for another, which small saturated designs need.
_WANDERING = Schedule(correlation=(0.2, 0.1), knee=(3, 3), acceptance=0.03)
_MOST_ATTEMPTS = 200


def build(request: Request, rng: np.random.Generator, effort: float) -> Matrix:
    n, k, mirrored = request.n, request.k, request.kind == "foldover"
    if n < 3 or k == 1:
        return starts.random_start(n, k, rng, mirrored=mirrored)
    search = _search_large if n > spread.MOST_RUNS else _search
    levels = search(request, rng, effort)
    if 8 <= n and k < n and not mirrored:
        levels = _keep_promise(levels, rng)
    return choose_directions(levels, rng, effort)


def refusal(request: Request) -> str | None:
    """None: every size within the package's limits can be built."""
    return None


def add_columns(fixed: Matrix, count: int, rng: np.random.Generator, effort: float = 1.0) -> Ints:
    """``count`` Latin columns that go well with ``fixed``, any matrix on the scale 1..n."""
    n, old = fixed.shape
    if n < 3:
        return random_levels(n, count, rng)
    k = old + count
    if n > spread.MOST_RUNS:
        schedule, rounds, tries = _from_random(n), 1, 100 * n * count * max(effort, 1)
    else:
        schedule, (rounds, tries) = _spreading(n), _budget(n, k, count, effort)
    found = (
        cool(np.hstack([fixed, random_levels(n, count, rng)]), schedule, tries, rng, fixed=old)
        for _ in range(rounds)
    )
    return min(found, key=lambda result: result.rank).matrix[:, old:].astype(np.int64)


def decorrelate(levels: Matrix, rng: np.random.Generator, tries_an_entry: float) -> Matrix:
    """Anneal for correlation alone, by swaps of near levels, which keep the spacing."""
    return cool(levels, _DECORRELATING, tries_an_entry * levels.size, rng).matrix


def _budget(n: int, k: int, free: int, effort: float) -> tuple[int, float]:
    """The number of annealing runs, and the swaps that each may try."""
    nanoseconds = 9e6 * (n * k) ** 0.6 * effort
    tries = nanoseconds / (45 + 0.45 * n + 0.15 * k)
    rounds = math.ceil(tries / (_MOST_TRIES_AN_ENTRY * n * free))
    return rounds, tries / rounds


def _spreading(n: int) -> Schedule:
    return Schedule(
        correlation=(max(1000, n * n / 8), max(25, n * n / 200), 8, 0.03), spacing=(0.2, 0.06, 0.01)
    )


def _from_random(n: int) -> Schedule:
    return _DECORRELATING._replace(correlation=(n * n / 100, 0.04), acceptance=0.2)


def _search(request: Request, rng: np.random.Generator, effort: float) -> Matrix:
    n, k, mirrored = request.n, request.k, request.kind == "foldover"
    rounds, tries = _budget(n, k, k, effort)

    def start() -> Ints:
        if request.G:
            return best_of(request.G, n, k, rng)
        return starts.random_start(n, k, rng, mirrored=mirrored)

    found = (cool(start(), _spreading(n), tries, rng, mirrored=mirrored) for _ in range(rounds))
    return min(found, key=lambda result: result.rank).matrix


def _search_large(request: Request, rng: np.random.Generator, effort: float) -> Matrix:
    """Without the n×n tables: start well spread, and take out correlation by small moves."""
    n, k, mirrored = request.n, request.k, request.kind == "foldover"
    if request.G:
        start = best_of(request.G, n, k, rng)
    else:
        start = starts.sobol_start(n, k, rng, mirrored=mirrored)
    levels = florian.reduce_correlation(start)
    return cool(levels, _DECORRELATING, 8 * effort * n * k, rng, mirrored=mirrored).matrix


def _keep_promise(levels: Matrix, rng: np.random.Generator) -> Matrix:
    """Give up some space-filling, if that is the price of the promised correlation."""
    n, k = levels.shape
    limit = kinds.balanced_limit(n)
    if rho_map(levels) <= limit:
        return levels
    if n <= enumeration.MOST_RUNS:
        found = enumeration.compatible_columns(n, k, limit, rng)
        return levels if found is None else found
    for attempt in range(_MOST_ATTEMPTS):
        tries = min(30 * 2**attempt, 20_000) * n * k
        levels = cool(levels, _DECORRELATING if n > 15 else _WANDERING, tries, rng).matrix
        if rho_map(levels) <= limit:
            break
    return levels
