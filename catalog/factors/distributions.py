"""Distributions by name, with the names and parameters that SALib gives them."""

import math
from collections.abc import Sequence
from typing import Any

from catalog.factors.errors import FactorError
from catalog.factors.factor import Distribution, Factor, Range, finite

#: What each distribution's numbers mean, for each count of them that it takes.
PARAMETERS: dict[str, list[tuple[str, ...]]] = {
    "unif": [("low", "high")],
    "logunif": [("low", "high")],
    "norm": [("mean", "sd")],
    "lognorm": [("mean of ln", "sd")],
    "truncnorm": [("low", "high", "mean", "sd")],
    "triang": [("high", "peak"), ("low", "high", "peak")],
    "weibull": [("shape", "scale"), ("shape", "scale", "location")],
}
_LONG_NAMES = {
    "uniform": "unif",
    "loguniform": "logunif",
    "normal": "norm",
    "gaussian": "norm",
    "lognormal": "lognorm",
    "truncatednormal": "truncnorm",
    "triangular": "triang",
}


def short_name(name: object) -> str | None:
    """The key of `PARAMETERS` that ``name`` spells, if any."""
    letters = "".join(filter(str.isalnum, str(name).lower()))
    return letters if letters in PARAMETERS else _LONG_NAMES.get(letters)


def named(name: object, numbers: Sequence[float], decimals: Any = None) -> Factor:
    """The factor with a named distribution.

    >>> named("Normal", [12, 2])
    Distribution(norm(12, 2), decimals=None)
    """
    if (family := short_name(name)) is None:
        raise FactorError(f"unknown distribution {name!r}; choose from {', '.join(PARAMETERS)}")
    forms = {len(form): form for form in PARAMETERS[family]}
    if len(numbers) not in forms:
        wanted = ", ".join(PARAMETERS[family][-1])
        raise FactorError(f"{family} takes the numbers {wanted}; got {list(numbers)}")
    if family in ("unif", "logunif"):
        return Range(*numbers, decimals=decimals, log=family == "logunif")
    given = dict(zip(forms[len(numbers)], numbers, strict=True))
    for meaning, number in given.items():
        finite(f"the {meaning} of {family}", number)
    for positive in ("sd", "shape", "scale"):
        if given.get(positive, 1) <= 0:
            raise FactorError(f"the {positive} of {family} must be above 0, got {given[positive]}")
    if given.get("low", 0) >= given.get("high", math.inf):
        raise FactorError(f"low must be below high for {family}, got {list(numbers)}")
    if not 0 <= given.get("peak", 0) <= 1:
        raise FactorError(
            f"the peak of triang is a fraction of the width, from 0 to 1; got {given['peak']}"
        )
    try:
        return Distribution(_frozen(family, given), decimals=decimals)
    except OverflowError:
        raise FactorError(f"lognorm takes the mean of the logarithm, got {numbers[0]}") from None


def _frozen(family: str, given: dict[str, float]) -> Any:
    from scipy import stats

    match family:
        case "norm":
            return stats.norm(given["mean"], given["sd"])
        case "lognorm":
            return stats.lognorm(given["sd"], scale=math.exp(given["mean of ln"]))
        case "truncnorm":
            low, high, mean, sd = given.values()
            return stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)
        case "triang":
            low = given.get("low", 0)
            return stats.triang(given["peak"], low, given["high"] - low)
        case _:
            return stats.weibull_min(given["shape"], given.get("location", 0), given["scale"])
