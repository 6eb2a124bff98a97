import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog import simulate_g_table
from catalog.kernels import draws
from catalog.planning import simulation
from tests.checks import assert_latin, largest_correlation


def dealt(n, k, stream):
    """The whole design that a stream deals: a first draw is never dropped."""
    contest = draws.new_contest(n, k)
    draws.enter_draws(contest, stream[None].copy())
    return (contest.columns.T.astype(int) + n + 1) // 2


def assert_records_match_numpy(n, k, G, seed):
    streams = np.random.default_rng(seed).integers(2**64, size=(G, 1), dtype=np.uint64)
    designs = [dealt(n, k, stream) for stream in streams]
    for design in designs:
        assert_latin(design)
    naive = [min(largest_correlation(d[:, :j]) for d in designs) for j in range(2, k + 1)]
    contest = draws.new_contest(n, k)
    draws.enter_draws(contest, streams)
    np.testing.assert_allclose(contest.records[1:] / draws.squared_length(n), naive, atol=1e-12)


@given(st.integers(3, 70), st.integers(2, 9), st.integers(1, 12), st.integers(0, 99))
def test_dropping_draws_early_loses_no_record(n, k, G, seed):
    assert_records_match_numpy(n, k, G, seed)


@pytest.mark.parametrize("n", [1860, 1861, 100_000])
def test_inner_products_do_not_overflow(n):
    assert_records_match_numpy(n, 3, 2, seed=0)


def test_the_4_by_3_example_of_section_2_1():
    columns = list(itertools.permutations(range(4)))
    every = np.array(
        [largest_correlation(np.transpose([range(4), a, b])) for a in columns for b in columns]
    )
    high, perfect = np.mean(every > 0.79), np.mean(every > 0.99)
    assert (high, perfect) == (53 / 72, 17 / 72)
    # The paper's "over 77%" and "nearly 25%" are from a sample of 1,000 designs.
    for exact, printed in ((high, 0.77), (perfect, 0.25)):
        assert abs(printed - exact) < 3 * np.sqrt(exact * (1 - exact) / 1000)

    percentiles = [f"q{percent:02}" for percent in range(100)]
    table = simulate_g_table(4, 3, 1, replications=10_000, seed=0, statistic=percentiles).loc[4]
    assert np.mean(table > 0.79) == pytest.approx(high, abs=0.02)
    assert np.mean(table > 0.99) == pytest.approx(perfect, abs=0.02)


def test_fresh_cells_match_table_1(table_1):
    table = simulate_g_table([17, 33, 65], [7, 11, 16], replications=400, seed=0)
    np.testing.assert_allclose(table, table_1.loc[table.index, table.columns], atol=0.005)


def test_workers_and_batches_do_not_change_the_result(monkeypatch):
    def run(jobs):
        return simulate_g_table([9, 20], [3, 12], 7, replications=9, seed=0, jobs=jobs)

    alone = run(1)
    monkeypatch.setattr(simulation, "_BATCH_WORK", 30_000)
    monkeypatch.setattr(simulation.joblib, "cpu_count", lambda: 4)
    for jobs in (1, 3, -1, None):
        pd.testing.assert_frame_equal(run(jobs), alone, check_exact=True)


def test_a_cell_does_not_depend_on_the_others():
    alone = simulate_g_table(20, 5, 30, replications=20, seed=3)
    among = simulate_g_table(np.array([40, 9, 20, 9]), range(2, 19), 30, replications=20, seed=3)
    assert list(among.index) == [9, 20, 40]
    assert among.loc[20, 5] == alone.loc[20, 5]


def test_a_fresh_seed_is_recorded_and_repeats_the_table():
    first, second = (simulate_g_table(99, 9, 3, replications=5) for _ in range(2))
    assert not first.equals(second)
    assert first.equals(simulate_g_table(99, 9, 3, replications=5, seed=first.attrs["seed"]))


def test_cells_without_more_runs_than_factors_are_empty():
    table = simulate_g_table([2, 5, 6], [4, 5], 2, replications=2, seed=0)
    assert table.isna().to_numpy().tolist() == [[True, True], [False, True], [False, False]]
    assert simulate_g_table(3, 3).isna().all(axis=None)


def test_statistics_describe_one_sample():
    names = ["mean", "sd", "se", "q00", "q50", "q999999"]
    cell = simulate_g_table(50, 4, 2, replications=2, seed=0, statistic=names).xs(4, 1, "k").loc[50]
    low, high = cell["q00"], cell["q999999"]
    expected = [(low + high) / 2, (high - low) / 2**0.5, (high - low) / 2]
    assert low < cell["q50"] < high
    assert list(cell[:3]) == pytest.approx(expected, rel=1e-4)


def test_one_replication_has_no_spread():
    assert np.isnan(simulate_g_table(9, 3, replications=1, statistic="sd").loc[9, 3])


@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        ({"G": 0}, ValueError, "G must be at least 1, got G=0"),
        ({"G": [10, 25]}, TypeError, "G must be a whole number"),
        ({"ks": [1, 3]}, ValueError, "k must be at least 2, got k=1"),
        ({"ns": []}, ValueError, "ns must hold at least one"),
        ({"ns": "17"}, TypeError, "ns must be a list"),
        ({"ns": [17.5]}, TypeError, "n must be a whole number"),
        ({"ns": [100_000], "ks": [900]}, ValueError, "n·k must be at most"),
        ({"replications": 0}, ValueError, "replications must be at least 1"),
        ({"replications": 10**12}, ValueError, "replications must be at most"),
        ({"seed": -1}, ValueError, "seed must be at least 0"),
        ({"jobs": 0}, ValueError, "jobs must be at least 1"),
        ({"statistic": "q5"}, ValueError, "unknown statistic 'q5'"),
        ({"statistic": "q100"}, ValueError, "unknown statistic 'q100'"),
        ({"statistic": []}, ValueError, "unknown statistic"),
    ],
)
def test_bad_arguments_are_refused(bad, error, message):
    with pytest.raises(error, match=message):
        simulate_g_table(**{"ns": [17], "ks": [7]} | bad)
