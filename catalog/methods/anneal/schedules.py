"""How to cool, and for how long. The constants come from trials from 16×12 to 1025×172."""

import math
from typing import NamedTuple

import numpy as np

# Past this many swaps for each entry, a fresh start gains more than a slower cooling.
_MOST_TRIES_AN_ENTRY = 100_000


class Schedule(NamedTuple):
    """How the dials move. Each passes through its values at even steps, geometrically."""

    #: The temperature of correlation, in the unit of `gram.calibrate`.
    correlation: tuple[float, ...]
    #: Where the cost of a correlation steepens, in root-mean-square correlations.
    knee: tuple[float, ...]
    #: The share of swaps that should be made. Nearer levels are proposed until it is.
    acceptance: float
    #: The temperature of space-filling, times n·k. Without it, space-filling does not count.
    spacing: tuple[float, ...] = ()
    #: The ``softness`` of `spread.calibrate`.
    softness: tuple[float, ...] = ()


#: Correlation alone, by swaps of near levels, which leave the spacing much as it is.
DECORRELATING = Schedule(correlation=(0.3, 0.04), knee=(4, 2), acceptance=0.03)
#: Correlation alone, just hot enough to leave one deep minimum for another.
WANDERING = Schedule(correlation=(0.2, 0.1), knee=(3, 3), acceptance=0.03)


def spreading(n: int, k: int, *, mirrored: bool = False) -> Schedule:
    """Space-filling settles first, while correlation is still too warm to hold it back."""
    # Distances concentrate as factors are added, and so does what there is to gain.
    scale = 1 / math.sqrt(k)
    # With few runs a level is a coarse step, and spacing must stay loose for correlation to fall.
    last = 0.003 + 0.4 * min(1, k / 8) / n
    # A swap and its mirror image move spacing twice as far, and squared correlation four times.
    twice, four_times = (2, 4) if mirrored else (1, 1)
    # Correlation starts free enough for swaps of any two levels, and ends where neighbours freeze.
    free = n * n * np.array([1 / 5, 1 / 50, 1 / 500, 1 / 4000, 0])
    freezing = four_times * np.array([0.3, 0.3, 0.3, 0.25, 0.08])
    return Schedule(
        correlation=tuple(free + freezing),
        knee=(2.5, 1),
        acceptance=min(0.2, 0.07 + n / 1000),
        spacing=(0.55 * scale * twice, 0.19 * scale * twice, last * twice),
        softness=(0.65 * scale, min(0.05, 0.14 * scale)),
    )


def refining(n: int, k: int) -> Schedule:
    """As `spreading`, but too cold to melt a start that is well spread already."""
    return spreading(n, k)._replace(spacing=(0.1, 0.004), softness=(0.2, 0.05))


def budget(n: int, k: int, free: int, effort: float) -> tuple[int, float]:
    """How many times to anneal ``free`` of k columns, and how many swaps to try each time.

    Work is counted at a fitted price for a swap, in nanoseconds. The clock is never read.
    """
    tries = effort * 9e6 * (n * k) ** 0.6 / (55 + 0.5 * n + 0.3 * k)
    rounds = math.ceil(tries / (_MOST_TRIES_AN_ENTRY * n * free))
    return rounds, tries / rounds
