"""The kinds "balanced" and "foldover", and new columns for a given design."""

from collections.abc import Callable

import numpy as np

from catalog import kinds
from catalog.arrays import Ints, Matrix, ranks
from catalog.correlation import rho_map
from catalog.kernels import spread
from catalog.methods import florian
from catalog.methods.anneal import enumeration, schedules, starts
from catalog.methods.anneal.cooling import cool
from catalog.methods.anneal.reflect import choose_directions
from catalog.methods.random import best_of
from catalog.request import Request

_MOST_ATTEMPTS = 200
# Up to here a saturated design keeps the promise only in one of its few deepest minima.
_FEW_RUNS = 15
# The swaps tried for each entry of a design that is too large for the space-filling tables.
_LARGE_TRIES = 8


def build(request: Request, rng: np.random.Generator, effort: float) -> Matrix:
    n, k, mirrored = request.n, request.k, request.kind == "foldover"
    large = n > spread.MOST_RUNS

    def start() -> Ints:
        if request.G:
            return best_of(request.G, n, k, rng)
        return (starts.sobol_start if large else starts.random_start)(n, k, rng, mirrored=mirrored)

    if n < 3 or k == 1:
        return starts.random_start(n, k, rng, mirrored=mirrored)
    if large:
        tries = _LARGE_TRIES * effort * n * k
        levels = florian.reduce_correlation(start())
        levels = cool(levels, schedules.DECORRELATING, tries, rng, mirrored=mirrored).matrix
    else:
        levels = _anneal(start, n, k, rng, effort, mirrored=mirrored)
    if n >= 8 and k < n and not mirrored:
        levels = _keep_promise(levels, rng)
    return choose_directions(levels, rng, effort)


def refusal(request: Request) -> str | None:
    """None: every size within the package's limits can be built."""
    return None


def add_columns(
    fixed: Matrix,
    count: int,
    rng: np.random.Generator,
    effort: float = 1.0,
    *,
    images: Ints | None = None,
) -> Ints:
    """``count`` Latin columns that go well with ``fixed``, any matrix on the scale 1..n.

    If ``images`` gives the mirror image of each run of a foldover design, they stay mirrored.
    """
    n, old = fixed.shape
    mirrored = images is not None

    def start() -> Matrix:
        draws = rng.random((n, count))
        return np.hstack([fixed, ranks(draws - draws[images] if mirrored else draws)])

    if n < 3:
        whole = start()
    elif n > spread.MOST_RUNS:
        whole, tries = _residual_ranks(start(), old), 4 * _LARGE_TRIES * effort * n * count
        whole = cool(
            whole, schedules.DECORRELATING, tries, rng, fixed=old, mirrored=mirrored
        ).matrix
    else:
        whole = _anneal(start, n, old + count, rng, effort, fixed=old, mirrored=mirrored)
    return whole[:, old:].astype(np.int64)


def _anneal(
    start: Callable[[], Matrix],
    n: int,
    k: int,
    rng: np.random.Generator,
    effort: float,
    *,
    fixed: int = 0,
    mirrored: bool = False,
) -> Matrix:
    """The best of as many annealing runs as ``effort`` pays for."""
    schedule = schedules.spreading(n, k, mirrored=mirrored)
    rounds, tries = schedules.budget(n, k, k - fixed, effort)
    found = (
        cool(start(), schedule, tries, rng, fixed=fixed, mirrored=mirrored) for _ in range(rounds)
    )
    return min(found, key=lambda result: result.rank).matrix


def _residual_ranks(matrix: Matrix, fixed: int) -> Matrix:
    """Florian's reduction for the later columns alone: rank what the earlier ones leave of each."""
    old, new = matrix[:, :fixed], matrix[:, fixed:]
    centred = old - old.mean(axis=0)
    inverse = np.linalg.pinv(centred.T @ centred, hermitian=True)
    for _ in range(4):
        new = florian.transform(new - centred @ (inverse @ (centred.T @ new)))
    return np.hstack([old, new])


def _keep_promise(levels: Matrix, rng: np.random.Generator) -> Matrix:
    """Give up some space-filling, if that is the price of the promised correlation."""
    n, k = levels.shape
    limit = kinds.balanced_limit(n)
    if rho_map(levels) <= limit:
        return levels
    if n <= enumeration.MOST_RUNS:
        found = enumeration.compatible_columns(n, k, limit, rng)
        return levels if found is None else found
    schedule = schedules.WANDERING if n <= _FEW_RUNS else schedules.DECORRELATING
    levels = florian.reduce_correlation(levels)
    for attempt in range(_MOST_ATTEMPTS):
        levels = cool(levels, schedule, min(30 * 2**attempt, 20_000) * n * k, rng).matrix
        if rho_map(levels) <= limit:
            break
    return levels
