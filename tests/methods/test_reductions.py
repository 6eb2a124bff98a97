"""The best of G random designs, and Florian's and Owen's reductions."""

import numpy as np
import pytest
from hypothesis import given
from scipy.stats import rankdata

import catalog
from catalog import methods
from catalog.methods import florian, owen
from catalog.methods.random import best_of, random_levels
from tests.checks import assert_latin, largest_correlation
from tests.strategies import hypercubes


def test_the_mean_best_of_200_at_33x11_matches_hernandez_table_1():
    rng = np.random.default_rng(0)
    mean = np.mean([largest_correlation(best_of(200, 33, 11, rng)) for _ in range(40)])
    assert mean == pytest.approx(0.294, abs=0.008)


def test_florians_transform_is_the_ranks_of_the_whitened_design():
    levels = random_levels(40, 6, np.random.default_rng(0))
    factor = np.linalg.cholesky(np.corrcoef(levels, rowvar=False))
    expected = rankdata(np.linalg.solve(factor, levels.T).T, axis=0)
    np.testing.assert_array_equal(florian.transform(levels), expected)


def test_owens_forward_sweep_matches_one_takeout_at_a_time():
    levels = random_levels(40, 6, np.random.default_rng(0))
    x = levels.astype(float)
    for j in range(1, 6):
        for earlier in range(j):
            slope = np.polyfit(x[:, j], x[:, earlier], 1)[0]
            x[:, earlier] -= slope * (x[:, j] - x[:, j].mean())
    np.testing.assert_array_equal(owen.forward(levels), rankdata(x, axis=0))


@given(hypercubes(runs=(6, 40), factors=(1, 5)))
def test_florians_reduction_stays_latin_and_never_raises_correlation(levels):
    reduced = florian.reduce_correlation(levels)
    assert_latin(reduced)
    assert largest_correlation(reduced) <= largest_correlation(levels) + 1e-12


@pytest.mark.parametrize("method", ["florian", "owen"])
def test_a_reduction_takes_out_nine_tenths_of_the_correlation(method):
    drawn, reduced = (catalog.generate(129, 22, method=m, seed=0) for m in ("random", method))
    assert_latin(reduced.levels)
    assert largest_correlation(reduced.levels) < 0.1 * largest_correlation(drawn.levels)


@pytest.mark.parametrize("name", methods.NAMES)
def test_each_registered_method_has_its_name_and_a_citation(name):
    method = methods.named(name)
    assert method.name == name
    assert name == "anneal" or "(" in method.citation
