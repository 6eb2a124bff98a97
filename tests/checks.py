"""The structural checks that all tests share."""

import numpy as np


def assert_latin(levels):
    levels = np.asarray(levels)
    expected = np.broadcast_to(np.arange(1, len(levels) + 1)[:, None], levels.shape)
    np.testing.assert_array_equal(np.sort(levels, axis=0), expected)


def assert_sliced(levels, slices):
    assert_latin(levels)
    for part in np.split(np.asarray(levels), slices):
        assert_latin((part - 1) // slices + 1)


def assert_mirrored(levels):
    levels = np.asarray(levels)
    assert set(map(tuple, levels)) == set(map(tuple, len(levels) + 1 - levels))


def largest_correlation(matrix):
    """``rho_map`` by NumPy's own correlation."""
    correlations = np.atleast_2d(np.corrcoef(np.asarray(matrix, dtype=float), rowvar=False))
    return np.abs(np.triu(correlations, 1)).max()
