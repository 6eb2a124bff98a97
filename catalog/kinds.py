"""What each kind of design promises, and the one rule that ranks its candidates."""

import math
from collections.abc import Callable
from typing import NamedTuple

from catalog.metrics import Metrics

NEARLY_ORTHOGONAL = 0.05
EXACTLY_ORTHOGONAL = 1e-12


def balanced_limit(n: int) -> float:
    """The ``rho_map`` that a balanced design keeps to, when 8 ≤ n and k < n."""
    return min(NEARLY_ORTHOGONAL, 0.6 / n)


class Kind(NamedTuple):
    """A kind aims to hold one correlation, ``metric``, to ``limit(n)``."""

    metric: str
    limit: Callable[[int], float]
    #: Where the rule is "the lowest correlation wins", the value under which all are equal.
    negligible: float | None = None
    #: The metrics that apply to this kind, besides the first-order ones.
    extra_metrics: tuple[str, ...] = ()


KINDS = {
    "balanced": Kind("rho_map", balanced_limit),
    "orthogonal": Kind("rho_map", lambda _: EXACTLY_ORTHOGONAL),
    "foldover": Kind("rho_map", lambda _: NEARLY_ORTHOGONAL, extra_metrics=("rho_alias",)),
    "second-order": Kind(
        "rho_map_z", lambda _: NEARLY_ORTHOGONAL, 0.005, ("rho_map_z", "rho_alias", "max_vif")
    ),
    "sliced": Kind(
        "rho_map_slice", lambda _: NEARLY_ORTHOGONAL, 0.0005, ("rho_map_slice", "rho_rmq")
    ),
}

CD2_WEIGHT = 0.6
CORRELATION_WEIGHT = 0.5
#: An orthogonal design on the lattice beats one off it that scores less than this much higher.
LATTICE_BONUS = 0.02


def score(n: int, maximin: float, cd2: float, rho_map: float) -> float:
    """The worth of a design among others of its size. Higher is better.

    A gain of 3% in ``maximin`` is worth 5% of ``cd2``, or taking ``rho_map`` from 0.25/n to 0.
    """
    spacing = math.log(maximin) - CD2_WEIGHT * math.log(cd2)
    return spacing - CORRELATION_WEIGHT * (n * rho_map) ** 2


def shortfall(kind: str, n: int, metrics: Metrics) -> str | None:
    """Say how a design misses its kind's aim, or return None if it meets it."""
    rule = KINDS[kind]
    reached, limit = getattr(metrics, rule.metric), rule.limit(n)
    if reached <= limit:
        return None
    return f"{rule.metric} = {reached:.3g}, above the aim of {limit:.3g}"


def rank(kind: str, n: int, metrics: Metrics, *, on_lattice: bool) -> tuple[float, float]:
    """A key that sorts the best design first: by correlation until it is low enough, then score."""
    rule = KINDS[kind]
    reached = getattr(metrics, rule.metric)
    if rule.negligible is not None:
        return max(reached, rule.negligible), -score(n, metrics.maximin, metrics.cd2, 0.0)
    bonus = LATTICE_BONUS if on_lattice and kind == "orthogonal" else 0.0
    return max(reached, rule.limit(n)), -score(n, metrics.maximin, metrics.cd2, reached) - bonus
