import numpy as np
import pytest
from scipy.stats import qmc

import catalog
from catalog.extend import columns
from catalog.methods.random import random_levels
from tests.checks import assert_latin, assert_mirrored, assert_sliced, largest_correlation


def grown(old, count):
    new = catalog.add_factors(old, count)
    assert (new.n, new.k) == (old.n, old.k + count)
    assert new.points[:, : old.k].tobytes() == old.points.tobytes()
    assert_latin(new.levels[:, old.k :])
    return new


def test_the_16_by_12_orthogonal_design_takes_two_more_factors_as_in_vmins_table_6():
    new = grown(catalog.generate(16, 12, method="steinberg-lin"), 2)
    assert largest_correlation(new.points) < 0.0475


def test_vmins_step_rescues_columns_that_annealing_left_correlated():
    fixed = catalog.generate(16, 12, method="steinberg-lin").levels.astype(float)
    rng = np.random.default_rng(0)
    new = columns._by_vmin(fixed, random_levels(16, 2, rng), rng)
    assert largest_correlation(np.hstack([fixed, new])) <= 0.05


def test_new_columns_are_uncorrelated_with_points_that_are_not_latin():
    new = grown(catalog.Design(qmc.Halton(4, rng=0).random(30) ** 2), 2)
    assert np.abs(np.tril(np.corrcoef(new.points.T), -1)[4:]).max() < 0.02


def test_a_foldover_stays_one_while_there_is_room():
    old = catalog.generate(33, 6, kind="foldover", method="cioppa-olh")
    new = grown(old, 3)
    assert new.kind == "foldover"
    assert_mirrored(new.levels)
    assert new.metrics.rho_map <= 0.05
    assert grown(old, 11).kind == "balanced"


def test_an_orthogonal_design_stays_one_while_there_is_room():
    new = grown(catalog.generate(18, 4, kind="orthogonal", seed=0, effort=0.05), 2)
    assert new.kind == "orthogonal"
    assert largest_correlation(new.points) < 1e-12
    full = catalog.generate(16, 12, kind="orthogonal", method="steinberg-lin")
    assert grown(full, 2).kind == "balanced"


def test_a_sliced_design_stays_sliced():
    new = grown(catalog.generate(60, 3, slices=3, method="csl2", seed=0), 2)
    assert (new.kind, new.slices) == ("sliced", 3)
    assert_sliced(new.levels, 3)
    assert new.metrics.rho_map_slice < 0.08


@pytest.mark.parametrize("n", [2, 3, 6])
def test_too_many_factors_warn_with_the_figure_reached(n):
    with pytest.warns(catalog.DesignWarning, match=r"correlations up to [01]"):
        grown(catalog.generate(n, 2, method="random", seed=0), 5)
