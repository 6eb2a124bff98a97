"""A shard: one file of ``designs``, its twin in ``results``, and the choice of the winners."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby, zip_longest
from pathlib import Path

from catalog import methods, store
from catalog.errors import CatalogFileError
from catalog.request import Size
from catalog.store import Row
from catalog_builder.jobs import Job
from catalog_builder.journal import Journal


class Shard:
    def __init__(self, folder: Path, name: str) -> None:
        self.name = name
        self.designs, self.results = folder / "designs" / name, folder / "results" / name
        self.journal = Journal(folder, name)

    def done(self) -> set[Job]:
        """The jobs that need not run. A size that has lost its design is built again."""
        served = {store.size_of(row) for row in _scalars(self.designs)}
        stored = {Job.of(row) for row in _scalars(self.results) if store.size_of(row) in served}
        return stored | self.journal.jobs()

    def finish(self) -> None:
        """Move the journal's rows into the tables, holding one size in memory at a time.

        After a kill at any step, doing it all again gives the same files. ``results`` goes first
        because it takes in the matrix of a winner that has been beaten.
        """
        _update(self.results, lambda: (row for runs in self._ranked() for row in _kept(runs)))
        _update(self.designs, lambda: (runs[0] for runs in self._ranked() if _whole(runs[0])))
        self.journal.discard()

    def _ranked(self) -> Iterator[list[Row]]:
        """Each size's runs, old and new: those with a matrix first, from the best to the worst."""
        sources = rows_in_order(self.designs), self.journal.rows(), rows_in_order(self.results)
        for _, rows in groupby(heapq.merge(*sources, key=store.size_of), store.size_of):
            runs: dict[Job, Row] = {}
            for row in sorted(rows, key=_standing):
                runs.setdefault(Job.of(row), row)
            yield list(runs.values())


def rows_in_order(path: Path) -> Iterator[Row]:
    """A table file's rows, which must be sorted by size; none if there is no such file."""
    previous: Size | None = None
    for row in store.read(path) if path.exists() else ():
        size = store.size_of(row)
        if previous and size < previous:
            raise CatalogFileError(f"{path} has {size} after {previous}; restore or rebuild it")
        previous = size
        yield row


def _scalars(path: Path) -> Iterator[Row]:
    for batch in store.read_scalars([path] if path.exists() else []).to_batches(1_000):
        yield from batch.to_pylist()


def _whole(row: Row) -> bool:
    return row["levels"] is not None


def _provenance(row: Row) -> tuple[str, int, float, int]:
    return row["method"], row["G"] or 0, row["effort"], row["seed"]


def _standing(row: Row) -> tuple[object, ...]:
    """Provenance breaks ties, so that the order in which jobs ended cannot."""
    if not _whole(row):
        return (1,)
    return 0, store.from_row(row, source="catalog").rank(), _provenance(row)


def _kept(ranked: list[Row]) -> list[Row]:
    """One size's rows of ``results``.

    A matrix stays only if `catalog.get` could serve it from there: it is the best of a slow
    method, and is not the winner, which ``designs`` has.
    """
    seen = {(ranked[0]["method"], ranked[0]["G"])}
    rows = []
    for row in ranked:
        method = row["method"], row["G"]
        keep = method not in seen and methods.named(row["method"]).slow
        seen.add(method)
        rows.append(row if keep else row | dict.fromkeys(store.MATRICES))
    return sorted(rows, key=_provenance)


def _update(path: Path, rows: Callable[[], Iterable[Row]]) -> None:
    """Write a file, unless it holds these rows already."""

    def identity(row: Row) -> tuple[Job, str, bool]:
        return Job.of(row), row["fingerprint"], _whole(row)

    old, new = map(identity, rows_in_order(path)), map(identity, rows())
    changed = any(before != after for before, after in zip_longest(old, new))
    del old, new  # Closes the file, which Windows could not otherwise replace.
    if changed:
        store.write(path, rows())
