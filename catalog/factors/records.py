"""A factor as named fields: a row under a header, or an object in JSON or TOML."""

import contextlib
import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Any

from catalog.errors import warn
from catalog.factors import distributions
from catalog.factors.errors import FactorError
from catalog.factors.factor import Categories, Factor, Integers, Range, Values, is_number

_SPELLINGS = {
    "name": "name names factor factors factorname variable variablename parameter parametername "
    "input",
    "low": "low lo min minimum lower lowlevel lowerbound lowerlimit lowvalue minvalue lb from",
    "high": "high hi max maximum upper highlevel upperbound upperlimit highvalue maxvalue ub to",
    "decimals": "decimals decimal decimalplaces",
    "scale": "scale",
    "log": "log logscale",
    "type": "type kind",
    "values": "values value levels categories choices",
    "distribution": "distribution dist",
    "mean": "mean",
    "sd": "sd std stdev stddev standarddeviation",
    "parameters": "parameters params",
    # Columns that people keep beside their factors, and that change no run.
    "note": "note notes comment comments description unit units group default baseline nominal "
    "source reference id no",
}
NUMERIC = ("low", "high", "decimals", "mean", "sd")
_FIELD_OF = {word: field for field, words in _SPELLINGS.items() for word in words.split()}

_TYPES = {
    "continuous": "continuous real float double number numeric",
    "integer": "integer int",
    "discrete": "discrete ordinal",
    "categorical": "categorical category nominal",
    "constant": "constant fixed",
}
_TYPE_OF = {word: kind for kind, words in _TYPES.items() for word in words.split()}
_IS_LOG = dict.fromkeys(["linear", "lin"], False)
_IS_LOG |= dict.fromkeys(["log", "log10", "ln", "logarithmic"], True)
_IS_TRUE = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def field_of(label: object) -> str | None:
    """The field that a column's heading or an object's key stands for.

    >>> field_of("Lower bound"), field_of("owner")
    ('low', None)
    """
    return _FIELD_OF.get(_letters(label))


def is_categorical(word: object) -> bool:
    """Whether a type says that values are labels, even those that look like numbers."""
    return _TYPE_OF.get(_letters(word)) == "categorical"


def _letters(label: object) -> str:
    """A label without its case, its spacing or a unit in brackets."""
    return re.sub(r"\([^()]*\)|\[[^][]*\]|[\W_]", "", str(label)).lower()


def fields_of(labels: Iterable[object]) -> list[str | None]:
    """The field of each label, or None for one that changes no run. No field may come twice."""
    fields: list[str | None] = []
    for label in labels:
        field = field_of(label)
        if field is None and (letters := _letters(label)):
            _pass_over(label, letters)
        elif field in fields and field not in (None, "note"):
            raise FactorError(f"{field} is given twice, the second time as {label!r}; keep one")
        fields.append(None if field == "note" else field)
    return fields


def _pass_over(label: object, letters: str) -> None:
    known = [field for field in _SPELLINGS if field != "note"]
    if close := difflib.get_close_matches(letters, known, n=1, cutoff=0.8):
        raise FactorError(f"unknown field {label!r}; did you mean {close[0]!r}?")
    warn(f"the field {label!r} was ignored; a factor's fields are {', '.join(known)}")


def from_object(record: Mapping[Any, Any]) -> dict[str, Any]:
    """The filled fields of a mapping, under their own names."""
    pairs = zip(fields_of(record), record.values(), strict=True)
    return {field: _typed(field, value) for field, value in pairs if field and not _is_blank(value)}


def _typed(field: str, value: Any) -> Any:
    """A form, or a careless export, gives a number as its digits."""
    if field in NUMERIC and isinstance(value, str):
        with contextlib.suppress(ValueError):
            return float(value)
    return value


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def to_factor(fields: Mapping[str, Any]) -> Factor:
    """The factor that some fields describe.

    >>> to_factor({"low": 1, "high": 1000, "scale": "Log", "type": "integer"})
    Range(low=1.0, high=1000.0, decimals=0, log=True)
    """
    kind = _word(fields, "type", _TYPE_OF)
    if "values" in fields:
        return _listed(fields, kind)
    if kind == "categorical":
        raise FactorError("a categorical factor needs values, such as a|b|c")
    decimals = fields.get("decimals")
    if kind == "integer" or (kind == "discrete" and decimals is None):
        if decimals not in (None, 0):
            raise FactorError(f"an integer factor cannot have {decimals} decimals; keep one")
        decimals = 0
    family = distributions.short_name(fields.get("distribution", "unif"))
    if family not in ("unif", "logunif") or "parameters" in fields:
        return _distributed(fields, family, decimals)
    _refuse(fields, ("mean", "sd"), "needs the distribution norm or truncnorm")
    for bound in ("low", "high"):
        if bound not in fields:
            raise FactorError(f"{bound} is missing; give both low and high, or a list of values")
    low, high = fields["low"], fields["high"]
    log = _is_log(fields) or family == "logunif"
    if kind == "constant" and low != high:
        raise FactorError(f"a constant needs low equal to high, got {low} and {high}")
    if "type" in fields and decimals == 0 and "decimals" not in fields:
        return Integers(low, high, log=log)
    return Range(low, high, decimals=decimals, log=log)


def from_list(values: Iterable[Any]) -> Factor:
    """Numbers are `Values`; a list with anything else in it holds `Categories`."""
    listed = list(values)
    return Values(listed) if all(map(is_number, listed)) else Categories(listed)


def _listed(fields: Mapping[str, Any], kind: str | None) -> Factor:
    others = ("low", "high", "distribution", "mean", "sd", "parameters")
    _refuse(fields, others, "cannot be combined with values; keep one of them")
    if _is_log(fields):
        raise FactorError("a list of values has no log scale; leave the scale empty")
    values = fields["values"]
    values = values if isinstance(values, list | tuple) else [values]
    if kind == "constant" and len(values) > 1:
        raise FactorError(f"a constant has one value, got {len(values)}")
    if kind == "continuous" and len(values) > 1:
        raise FactorError("a continuous factor takes low and high, not a list of values")
    if kind == "integer":
        return Values(values)
    return Categories(values) if kind == "categorical" else from_list(values)


def _distributed(fields: Mapping[str, Any], family: str | None, decimals: Any) -> Factor:
    if "distribution" not in fields:
        raise FactorError("parameters need a distribution; name one")
    if _is_log(fields):
        raise FactorError("a distribution has no log scale; use logunif or lognorm")
    if family not in ("norm", "truncnorm", None):
        _refuse(fields, ("mean", "sd"), f"is not for {family}; list its numbers as parameters")
    for pair in (("low", "high"), ("mean", "sd")):
        if len(missing := [field for field in pair if field not in fields]) == 1:
            raise FactorError(f"{missing[0]} is missing; give both {' and '.join(pair)}")
    numbers = [fields[field] for field in ("low", "high", "mean", "sd") if field in fields]
    more = fields.get("parameters", [])
    numbers += list(more) if isinstance(more, list | tuple) else [more]
    factor = distributions.named(fields["distribution"], numbers, decimals)
    # SALib writes any two parameters where the bounds go. If they could be bounds, say so.
    if family and "low" in fields and fields["low"] < fields["high"]:
        (meaning,) = (m for m in distributions.PARAMETERS[family] if len(m) == len(numbers))
        if meaning[0] != "low":
            warn(
                f"low={numbers[0]} and high={numbers[1]} were read as the {meaning[0]} and "
                f"{meaning[1]} of {family}, as SALib reads them; list them as parameters to say so"
            )
    return factor


def _is_log(fields: Mapping[str, Any]) -> bool:
    return bool(_word(fields, "scale", _IS_LOG) or _word(fields, "log", _IS_TRUE))


def _word(fields: Mapping[str, Any], field: str, meanings: Mapping[str, Any]) -> Any:
    if field not in fields:
        return None
    if (word := _letters(fields[field])) not in meanings:
        choices = {"type": ", ".join(_TYPES), "scale": "linear, log", "log": "true, false"}[field]
        raise FactorError(f"unknown {field} {fields[field]!r}; choose from {choices}")
    return meanings[word]


def _refuse(fields: Mapping[str, Any], unwanted: Iterable[str], why: str) -> None:
    for field in unwanted:
        if field in fields:
            raise FactorError(f"{field} {why}")
