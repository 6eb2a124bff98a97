import itertools

import numpy as np
import pytest

import catalog
from catalog.methods import cioppa, cioppa_olh
from catalog.methods.selection import best_columns, least_rank_sum
from tests.checks import assert_latin, assert_mirrored, largest_correlation


@pytest.mark.parametrize(("m", "limit"), [(4, 0.2), (5, 0.3), (7, 0.27)])
def test_the_screen_agrees_with_building_each_design(m, limit):
    pattern, rng = cioppa_olh.pattern(m), np.random.default_rng(m)
    orderings = np.array([rng.permutation(2 ** (m - 1)) + 1 for _ in range(200)])
    expected = [e for e in orderings if largest_correlation(pattern.design(e)) <= limit]
    assert 0 < len(expected) < len(orderings)
    np.testing.assert_array_equal(cioppa.screen(pattern, orderings, limit), expected)


@pytest.mark.parametrize(("n", "k", "olh_ml2"), [(33, 11, 0.95), (65, 16, 7.98), (129, 22, 96.6)])
def test_designs_are_nearly_orthogonal_and_fill_better_than_table_2s_olh(n, k, olh_ml2):
    design = catalog.generate(n, k, method="cioppa", seed=0)
    assert_latin(design.levels)
    assert_mirrored(design.levels)
    assert largest_correlation(design.levels) <= 0.03
    assert np.linalg.cond(np.cov(design.levels.T)) <= 1.13
    assert design.metrics.ml2 < 0.85 * olh_ml2


def test_the_orthogonal_17_run_designs_span_the_papers_range():
    measured = [catalog.measure(levels) for levels in cioppa.all_orthogonal(17)]
    ml2 = [round(metrics.ml2, 6) for metrics in measured]
    assert (min(ml2), max(ml2), len(ml2), len(set(ml2))) == (0.151854, 0.173952, 640, 160)
    assert {round(metrics.maximin, 5) for metrics in measured} == {1.47902}


def test_17_runs_give_the_papers_best_design_and_table_3s_two_columns():
    assert round(catalog.generate(17, 7, method="cioppa").metrics.ml2, 6) == 0.151854
    two = catalog.generate(17, 2, method="cioppa").metrics
    assert (two.rho_map, round(two.maximin, 3), round(two.ml2, 4)) == (0, 0.515, 0.0025)


def test_thresholds_that_nothing_meets_are_relaxed(monkeypatch):
    monkeypatch.setattr(cioppa, "_BATCHES_PER_ROUND", 1)
    strict = cioppa.Limits(0.02, 1.1)
    design = next(cioppa.candidates(cioppa_olh.pattern(6), strict, np.random.default_rng(0)))
    assert strict.rho_map < largest_correlation(design) < 0.2


def test_a_seed_repeats_its_design_and_another_does_not():
    first, again, other = (catalog.generate(65, 15, method="cioppa", seed=s) for s in (1, 1, 2))
    assert first == again
    assert first.fingerprint != other.fingerprint


def test_the_rank_sum_is_that_of_scipys_ranks():
    from scipy.stats import rankdata

    designs = [catalog.generate(12, 3, method="random", seed=seed) for seed in range(30)]
    by_distance = rankdata([-round(d.metrics.maximin, 9) for d in designs], "min")
    sums = by_distance + rankdata([d.metrics.ml2 for d in designs], "min")
    assert sums[least_rank_sum(d.points for d in designs)] == sums.min()


def test_no_subset_of_columns_beats_the_chosen_one_on_both_measures():
    levels = catalog.generate(20, 7, method="random", seed=0).levels
    chosen = catalog.measure(best_columns(levels, 3, np.random.default_rng(0), 1e9))
    for subset in itertools.combinations(range(7), 3):
        rival = catalog.measure(levels[:, subset])
        assert rival.maximin <= chosen.maximin + 1e-9 or rival.ml2 >= chosen.ml2
