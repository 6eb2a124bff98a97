"""One annealing run: stages of Metropolis sweeps, each colder than the last."""

from typing import NamedTuple

import numpy as np

from catalog import kinds
from catalog.arrays import Ints, Matrix
from catalog.kernels import gram, spread, swaps
from catalog.kernels.chance import new_stream
from catalog.progress import track

_MOST_STAGES = 60


class Schedule(NamedTuple):
    """How the dials move. Each passes through its values at even steps, geometrically."""

    #: The temperature of correlation, in the unit of `gram.calibrate`.
    correlation: tuple[float, ...]
    #: Where the cost of a correlation steepens, in root-mean-square correlations.
    knee: tuple[float, ...]
    #: The temperature of space-filling, times n·k. None leaves space-filling out.
    spacing: tuple[float, ...] | None = None
    softness: tuple[float, ...] = (0.3, 0.1)
    cd2_weight: float = 0.5
    acceptance: float = 0.1
    #: Swaps tried in one visit to a column, for each run.
    visit: int = 4


def cool(
    start: Matrix,
    schedule: Schedule,
    tries: float,
    rng: np.random.Generator,
    *,
    fixed: int = 0,
    mirrored: bool = False,
) -> Matrix:
    """Anneal ``start`` with about ``tries`` swaps, and return the best design seen.

    The first ``fixed`` columns stay as they are, and only the others need be Latin.
    """
    n, k = start.shape
    spreading = schedule.spacing is not None
    state = swaps.State(
        runs_by_level=np.ascontiguousarray(np.argsort(start, axis=0).T, dtype=np.int32),
        gram=gram.new_gram(start),
        spread=spread.new_spread(start if spreading else start[:1]),
        stream=new_stream(rng),
        fixed=fixed,
        mirrored=mirrored,
        spreading=spreading,
    )
    sweeps = max(tries / (schedule.visit * n * (k - fixed)), 2)
    stages = int(min(sweeps, _MOST_STAGES))
    sweeps_a_stage = int(sweeps / stages)
    visit = int(sweeps / stages / sweeps_a_stage * schedule.visit * n)
    best, best_rank = state.runs_by_level.copy(), _rank(state)
    reach = n / 2
    for time in track(np.linspace(0, 1, stages), f"Annealing {n}×{k}"):
        _calibrate(state, schedule, time)
        made = swaps.sweep(state, sweeps_a_stage, visit, int(reach))
        acceptance = made / (sweeps_a_stage * visit * (k - fixed))
        reach = np.clip(
            reach * np.clip(acceptance / schedule.acceptance, 0.3, 2), min(3, n - 1), n - 1
        )
        if (rank := _rank(state)) < best_rank:
            best, best_rank = state.runs_by_level.copy(), rank
    return np.hstack([start[:, :fixed], _levels(best[fixed:])])


def _levels(runs_by_level: Ints) -> Ints:
    return np.argsort(runs_by_level, axis=1).T + 1


def _calibrate(state: swaps.State, schedule: Schedule, time: float) -> None:
    def now(values: tuple[float, ...]) -> float:
        return float(np.exp(np.interp(time, np.linspace(0, 1, len(values)), np.log(values))))

    k, n = state.runs_by_level.shape
    typical = max(
        np.linalg.norm(state.gram.entries[state.fixed :]) / np.sqrt(k * (k - state.fixed)),
        state.gram.spacing**2,
    )
    gram.calibrate(state.gram, now(schedule.correlation), now(schedule.knee) * typical)
    if schedule.spacing is not None:
        temperature = now(schedule.spacing) / (n * k)
        spread.calibrate(state.spread, temperature, now(schedule.softness), schedule.cd2_weight)


def _rank(state: swaps.State) -> tuple[float, float]:
    """The catalog's ranking rule, on the correlations that the search can change."""
    n = state.runs_by_level.shape[1]
    rho_map = float(np.abs(state.gram.entries[state.fixed :]).max()) / n
    if not state.spreading:
        return rho_map, 0.0
    limit = kinds.NEARLY_ORTHOGONAL if state.mirrored else kinds.balanced_limit(n)
    worth = kinds.score(n, spread.maximin(state.spread), spread.cd2(state.spread), rho_map)
    return max(rho_map, limit), -worth
