import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

import catalog
from catalog.extend.stacking import performers
from tests.checks import assert_mirrored, largest_correlation


@given(st.integers(3, 20), st.integers(3, 5), st.integers(2, 3), st.booleans(), st.integers(0, 99))
def test_proposition_2_stacking_never_raises_rho_map(n, k, times, rotate, seed):
    old = catalog.generate(n, k, method="random", seed=seed)
    new = catalog.stack(old, times, rotate=rotate, seed=seed)
    assert new.points[:n].tobytes() == old.points.tobytes()
    assert largest_correlation(new.points) <= largest_correlation(old.points) + 1e-12


def test_proposition_2_holds_with_the_centre_run_left_out():
    old = catalog.generate(33, 11, kind="foldover", method="cioppa", seed=0)
    new = catalog.stack(old, 3)
    assert (new.n, new.kind, new.is_latin) == (97, "foldover", False)
    assert len(np.unique(new.points, axis=0)) == 97
    assert_mirrored(np.rint(new.points * 96) + 1)
    assert largest_correlation(new.points) <= largest_correlation(old.points)


def test_rotation_shifts_each_copy_one_more_place():
    old = catalog.generate(10, 4, method="random", seed=0)
    expected = np.vstack([np.roll(old.points, -places, axis=1) for places in range(4)])
    np.testing.assert_array_equal(catalog.stack(old, 4, rotate=True).points, expected)


@pytest.mark.parametrize(("n", "k"), [(17, 7), (33, 11)])
def test_the_chosen_permutation_fills_the_space_better_than_rotation(n, k):
    old = catalog.generate(n, k, method="cioppa", seed=0)
    chosen, rotated = (catalog.stack(old, 2, rotate=rotate).metrics for rotate in (False, True))
    assert chosen.maximin > rotated.maximin
    assert chosen.ml2 < rotated.ml2


def test_all_permutations_can_be_used_once_and_no_more():
    old = catalog.generate(8, 3, method="random", seed=1)
    blocks = {block.tobytes() for block in np.split(catalog.stack(old, 6).points, 6)}
    assert blocks == {old.points[:, order].tobytes() for order in itertools.permutations(range(3))}
    with pytest.raises(ValueError, match="at most 6 blocks"):
        catalog.stack(old, 7)
    with pytest.raises(ValueError, match="at most 3 blocks"):
        catalog.stack(old, 4, rotate=True)


def test_one_block_is_the_design_itself():
    old = catalog.generate(12, 2, slices=3, method="sl", seed=0)
    new = catalog.stack(old, 1)
    assert (new.fingerprint, new.size) == (old.fingerprint, old.size)


def test_performers_are_those_of_scipys_binomial_test():
    points = catalog.generate(33, 11, method="random", seed=3).points
    triples = sorted(
        itertools.combinations(range(11), 3), key=lambda t: catalog.measure(points[:, t]).ml2
    )
    counts = [
        [sum(j in t for t in half) for half in (triples[:82], triples[83:])] for j in range(11)
    ]
    unusual = [j for j in range(11) if binomtest(counts[j][0], sum(counts[j])).pvalue <= 0.1]
    good, poor = performers(points)
    assert list(good) == [j for j in unusual if counts[j][0] > counts[j][1]] != []
    assert list(poor) == [j for j in unusual if counts[j][0] < counts[j][1]] != []
