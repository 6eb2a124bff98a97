"""Each increment against the whole criterion, recomputed in plain NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import pdist

from catalog.kernels import chance, clique, gram, spread, swaps
from catalog.methods.anneal.starts import random_start
from tests import naive
from tests.checks import assert_mirrored
from tests.strategies import hypercubes, seeds


def a_swap(levels, seed):
    rng = np.random.default_rng(seed)
    j, (a, b) = int(rng.integers(levels.shape[1])), rng.choice(len(levels), 2, replace=False)
    swapped = levels.copy()
    swapped[[a, b], j] = levels[[b, a], j]
    return j, a, b, swapped


@pytest.mark.parametrize("dial", ["crowding", "cd2"])
@given(levels=hypercubes(runs=(4, 70), factors=(2, 20)), seed=seeds)
def test_spread_change_is_the_difference_of_the_whole_criterion(dial, levels, seed):
    j, a, b, swapped = a_swap(levels, seed)
    clearance = np.quantile(pdist(levels / len(levels), "sqeuclidean"), 0.3)

    def criterion(matrix):
        overlaps = np.maximum(0, clearance - pdist(matrix / len(matrix), "sqeuclidean"))
        return np.sum(overlaps**4) if dial == "crowding" else naive.cd2(matrix)

    state = spread.new_spread(levels)
    state.dials[:] = clearance, dial == "crowding", dial == "cd2"
    spread.lift(state, j)
    expected, scale = criterion(swapped) - criterion(levels), criterion(levels)
    assert spread.spread_change(state, j, a, b) == pytest.approx(expected, abs=1e-4 * scale + 1e-7)


@given(levels=hypercubes(runs=(4, 70), factors=(2, 20)), seed=seeds)
def test_gram_change_is_the_difference_of_the_whole_cost(levels, seed):
    j, a, b, swapped = a_swap(levels, seed)
    (n, k), knee = levels.shape, 9

    def cost(matrix):
        entries = n * np.triu(np.corrcoef(matrix, rowvar=False), 1)
        return np.sum(entries**2 + entries**6 / knee**4) * (n * n - 1) / (24 * k)

    state = gram.new_gram(levels)
    gram.calibrate(state, temperature=1, knee=knee)
    gram.lift(state, j)
    change = gram.gram_change(state, j, a, b, levels[b, j] - levels[a, j])
    assert change == pytest.approx(cost(swapped) - cost(levels), abs=1e-5 * cost(levels) + 1e-3)


@given(st.integers(6, 40), st.integers(2, 8), st.booleans(), seeds)
def test_after_many_swaps_the_state_still_describes_the_design(n, k, mirrored, seed):
    rng = np.random.default_rng(seed)
    start = random_start(n, k, rng, mirrored=mirrored)
    order = np.ascontiguousarray(np.argsort(start, axis=0).T, dtype=np.int32)
    parts = gram.new_gram(start), spread.new_spread(start), chance.new_stream(rng)
    state = swaps.State(order, *parts, fixed=1, mirrored=mirrored, spreading=True)
    gram.calibrate(state.gram, temperature=n * n, knee=100)
    spread.calibrate(state.spread, temperature=0.1, softness=0.3)

    assert swaps.sweep(state, 200, 4 * n, n - 1) > 100

    levels = np.argsort(order, axis=1).T + 1
    np.testing.assert_array_equal(levels[:, 0], start[:, 0])
    correlations = np.corrcoef(levels, rowvar=False) - np.eye(k)
    np.testing.assert_allclose(state.gram.entries[:, :k] / n, correlations, atol=1e-4)
    assert spread.maximin(state.spread) == pytest.approx(naive.maximin(levels), rel=1e-3)
    assert spread.cd2(state.spread) == pytest.approx(naive.cd2(levels), rel=2e-3)
    if mirrored:
        assert_mirrored(levels)


def test_the_tables_hold_a_thousand_factors():
    levels = random_start(20, 1000, np.random.default_rng(0), mirrored=False)
    assert spread.cd2(spread.new_spread(levels)) == pytest.approx(naive.cd2(levels), rel=1e-4)


def test_the_stream_draws_from_the_right_distributions():
    stream = chance.new_stream(np.random.default_rng(0))
    draws = [
        (chance.uniform(stream), chance.allowance(stream), chance.below(stream, 7))
        for _ in range(20_000)
    ]
    uniform, exponential, integers = np.transpose(draws)
    assert stats.kstest(uniform, "uniform").pvalue > 0.001
    assert stats.kstest(exponential, "expon").pvalue > 0.001
    assert stats.chisquare(np.bincount(integers.astype(int), minlength=7)).pvalue > 0.001


def test_a_clique_is_found_only_where_there_is_one():
    rows = np.array([[1, 1, 0], [1, 0, 0], [0, 1, 1], [0, 1, 0], [0, 0, 1]], np.float32)
    assert sorted(clique.find_clique(rows, 3, 0.5)) == [1, 3, 4]
    assert not len(clique.find_clique(rows, 4, 0.5))
