"""The report's arithmetic: frames of stored rows in, frames of findings out."""

from pathlib import Path

import numpy as np
import pandas as pd

from catalog import kinds, methods, store
from catalog.request import Size
from catalog_builder.report.published import MEASURES, Published

FIRST_ORDER = ("balanced", "foldover", "orthogonal")
#: The published figures have six digits, so closer values are a tie.
_TIE = 1e-5


def read_rows(folder: Path, table: str) -> pd.DataFrame:
    """A table without its matrices. ``rho`` is the correlation that the row's kind holds down."""
    frame = store.read_scalars(store.files(folder, table)).to_pandas()
    frame["slices"] = frame["slices"].fillna(0).astype(int)
    frame["rho"] = np.nan
    for kind, rule in kinds.KINDS.items():
        frame["rho"] = frame["rho"].mask(frame["kind"] == kind, frame[rule.metric])
    frame["kind"] = pd.Categorical(frame["kind"], list(kinds.KINDS))
    frame["method"] = pd.Categorical(frame["method"], methods.NAMES)
    return frame


def beats(measure: str, one: float, other: float) -> bool:
    """Whether ``one`` is better than ``other`` by more than rounding."""
    if np.isclose(one, other, rtol=_TIE, atol=kinds.EXACTLY_ORTHOGONAL):
        return False
    return one > other if measure == "maximin" else one < other


def coverage(designs: pd.DataFrame) -> pd.DataFrame:
    """For each kind: how many designs, over what sizes, and how many miss the kind's aim."""
    limits = [kinds.KINDS[row.kind].limit(row.n) for row in designs.itertuples()]
    by_kind = designs.assign(missed=designs["rho"] > limits).groupby("kind", observed=True)

    def extent(values: pd.Series) -> str:
        return "–".join(map(str, sorted({values.min(), values.max()})))

    return by_kind.agg(
        designs=("n", "size"), n=("n", extent), k=("k", extent), missed=("missed", "sum")
    ).reset_index()


def standings(designs: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """For each kind and method: sizes entered and won, and its median run beside the winners."""
    place = list(Size._fields)
    runs = results.merge(designs, on=place, suffixes=("", "_winner"))
    for name in ("maximin", "cd2"):
        runs[name] /= runs[f"{name}_winner"]
    runs["won"] = runs["method"] == runs["method_winner"]
    medians = {name: (name, "median") for name in ("rho", "rho_winner", "maximin", "cd2")}
    by_size = runs.groupby([*place, "method"], observed=True).agg(won=("won", "any"), **medians)
    by_method = by_size.groupby(["kind", "method"], observed=True)
    return by_method.agg(sizes=("won", "size"), won=("won", "sum"), **medians).reset_index()


def beside_published(designs: pd.DataFrame, published: Published) -> pd.DataFrame:
    """Each pair of a stored first-order design and a published one of its size.

    The published figures end in ``_theirs``. ``losses`` lists the measures on which they win.
    """
    ours = designs[designs["kind"].isin(FIRST_ORDER)]
    pairs = ours.merge(published.designs, on=["n", "k"], suffixes=("", "_theirs"))
    pairs["losses"] = [
        [name for name in MEASURES if beats(name, pair[f"{name}_theirs"], pair[name])]
        for pair in pairs.to_dict("records")
    ]
    return pairs.sort_values(["n", "k", "kind"], kind="stable")


def beside_second_order(designs: pd.DataFrame, published: Published) -> pd.DataFrame:
    """The paper's second-order designs beside ours, and the fewest runs that meet the aim."""
    ours = designs[designs["kind"] == "second-order"]
    fewest = ours[ours["rho"] <= kinds.NEARLY_ORTHOGONAL].groupby("k")["n"].min()
    theirs = published.second_order[published.second_order["k"].isin(ours["k"])]
    pairs = theirs.merge(ours, how="left", on=["n", "k"], suffixes=("_theirs", ""))
    return pairs.assign(fewest=pairs["k"].map(fewest).astype("Int64"))


def beside_records(designs: pd.DataFrame, published: Published) -> pd.DataFrame:
    """Each record that has a balanced design of its size, with ``ratio``: ours over the record."""
    pairs = published.records.merge(designs[designs["kind"] == "balanced"], on=["n", "k"])
    pairs["ours"] = pairs["maximin"].where(pairs["measure"] == "maximin", pairs["cd2"])
    pairs["lost"] = [beats(pair.measure, pair.record, pair.ours) for pair in pairs.itertuples()]
    return pairs.assign(ratio=pairs["ours"] / pairs["record"])
