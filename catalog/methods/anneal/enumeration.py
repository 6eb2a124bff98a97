"""Nearly orthogonal columns for very few runs, by a search through all permutations.

With ten runs or fewer, few saturated designs keep the promise of "balanced", and annealing finds
one only by luck. But the possible columns can be listed, and the design is a clique among them.
"""

import numpy as np

from catalog.arrays import Ints
from catalog.kernels.clique import find_clique

MOST_RUNS = 10


def compatible_columns(n: int, k: int, limit: float, rng: np.random.Generator) -> Ints | None:
    """A random n×k Latin hypercube with ``rho_map`` within ``limit``; None if there is none."""
    # Doubled and centred, the levels are integers, and so are their inner products.
    first = np.arange(1 - n, n, 2, dtype=np.int8)
    bound = limit * n * (n * n - 1) / 3 + 1e-6
    columns = _permutations(first)
    products = np.einsum("ij,j->i", columns, first, dtype=np.int16)
    # Of a column and its reflection, one is enough.
    columns = columns[(np.abs(products) <= bound) & (columns[:, 0] < columns[:, 1])]
    columns = columns[rng.permutation(len(columns))]
    others = find_clique(np.pad(columns, [(0, 0), (0, 16 - n)]).astype(np.float32), k - 1, bound)
    if len(others) < k - 1:
        return None
    return rng.permutation((np.vstack([first, columns[others]]).T.astype(np.int64) + n + 1) // 2)


def _permutations(values: Ints) -> Ints:
    rows = values[None, :1]
    for value in values[1:]:
        rows = np.vstack([np.insert(rows, at, value, axis=1) for at in range(rows.shape[1] + 1)])
    return rows
