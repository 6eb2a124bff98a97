"""The factor types, through `scale`, which makes no search."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import catalog
from catalog import Design, DesignWarning, scale
from catalog.factors import (
    Categories,
    Distribution,
    FactorError,
    Integers,
    Range,
    Values,
    from_data,
)
from catalog.factors.lattice import choose


def rising(spec, n):
    """A factor's values at the levels 1..n."""
    return scale(Design.from_levels(np.arange(1, n + 1)[:, None]), {"x": spec})["x"]


def test_an_integer_factor_gives_its_end_values_a_full_share():
    assert rising(Integers(0, 4), 33).value_counts().sort_index().tolist() == [7, 6, 7, 6, 7]


def test_any_number_of_values_is_used_evenly_in_order_and_symmetrically():
    for n in range(2, 70):
        for count in range(2, 2 * n + 2):
            chosen = choose(np.arange(n) / (n - 1), count)
            assert np.ptp(np.bincount(chosen, minlength=count)) <= 1
            assert (chosen[0], chosen[-1]) == (0, count - 1)
            assert (np.diff(chosen) >= 0).all()
            assert ((chosen + chosen[::-1])[: n // 2] == count - 1).all()


@given(st.integers(2, 100_000), st.integers(2, 200_000))
def test_values_are_used_evenly_in_large_designs_too(n, count):
    assert np.ptp(np.bincount(choose(np.arange(n) / (n - 1), count), minlength=count)) <= 1


def test_shifted_points_still_use_values_evenly():
    design = Design.from_levels([[1], [2.49], [2.51], [4], [5]])
    assert scale(design, {"x": Integers(1, 5)})["x"].tolist() == [1, 2, 3, 4, 5]


def test_whole_bounds_do_not_make_a_factor_discrete():
    pd.testing.assert_series_equal(rising((0, 100), 9), rising((0.0, 100.0), 9))
    assert rising((0, 100), 9)[1] == 12.5


def test_fine_decimals_round_to_the_nearest_value():
    values = rising(Range(5, 30, decimals=1), 33)
    assert np.abs(values - np.linspace(5, 30, 33)).max() <= 0.05 + 1e-12
    assert values.tolist() == [round(value, 1) for value in values]


def test_rounded_values_stay_within_bounds_that_are_off_the_grid():
    assert sorted(set(rising(Range(0.14, 0.58, decimals=1), 9))) == [0.2, 0.3, 0.4, 0.5]
    assert rising(Range(0.07, 0.29, decimals=2), 40).agg(["min", "max"]).tolist() == [0.07, 0.29]


@given(st.floats(-1e308, 1e308), st.floats(-1e308, 1e308))
def test_a_range_ends_exactly_on_its_bounds(a, b):
    if a != b:
        values = rising((min(a, b), max(a, b)), 7)
        assert (values.min(), values.max()) == (min(a, b), max(a, b))


def test_a_log_scale_is_geometric():
    np.testing.assert_allclose(rising(Range(1e-5, 0.1, log=True), 5), np.geomspace(1e-5, 0.1, 5))
    assert rising(Integers(1, 1000, log=True), 4).tolist() == [1, 10, 100, 1000]


@pytest.mark.parametrize("normal", [stats.norm(10, 2), stats.Normal(mu=10, sigma=2)])
def test_a_distribution_is_taken_at_cell_midpoints(normal):
    np.testing.assert_allclose(rising(normal, 8), stats.norm.ppf(np.arange(0.5, 8) / 8, 10, 2))


def test_a_discrete_or_rounded_distribution_gives_its_own_shares():
    assert rising(stats.bernoulli(0.25), 8).tolist() == [0] * 6 + [1] * 2
    assert rising(stats.poisson(3), 8).dtype == np.int64
    assert rising(Distribution(stats.norm(), decimals=1), 3).tolist() == [-1.0, 0.0, 1.0]


def test_lists_keep_the_types_of_their_values():
    assert rising([8, 1, 2], 3).tolist() == [1, 2, 8]
    assert rising(range(3), 3).dtype == np.int64
    assert rising([False, True], 2).dtype == bool
    assert rising([1, "many", (2, 3)], 3).tolist() == [1, "many", (2, 3)]


def test_a_list_of_two_numbers_is_two_values_and_says_so():
    with pytest.warns(DesignWarning, match=r"'x'.*just those two values.*\(5, 30\)"):
        assert set(rising([5, 30], 9)) == {5, 30}
    assert set(rising(Values([5, 30]), 9)) == set(rising({"values": [5, 30]}, 9)) == {5, 30}


def test_a_design_may_have_a_column_for_a_constant_or_not():
    factors = {"g": (9.81, 9.81), "x": (0, 2), "site": ["north"]}
    narrow = scale([[2], [1], [3]], factors)
    assert narrow.to_dict("list") == {"g": [9.81] * 3, "x": [1, 0, 2], "site": ["north"] * 3}
    pd.testing.assert_frame_equal(scale([[1, 2, 3], [2, 1, 1], [3, 3, 2]], factors), narrow)
    with pytest.raises(ValueError, match="2 columns, but 1 factors vary"):
        scale([[1, 2], [2, 1]], factors)


def test_more_categories_than_runs_get_a_warning():
    with pytest.warns(DesignWarning, match="5 categories, so 3 runs leave some out"):
        rising(list("abcde"), 3)


def test_the_metrics_of_numeric_factors_are_those_that_measure_gives():
    design = catalog.generate(20, 3, method="random", seed=0)
    table = scale(design, {"a": Integers(1, 3), "b": [1, 2, 10], "c": (0, 5)})
    reported = dict(table.attrs["metrics"])
    assert reported.pop("duplicate_runs") == 0
    assert reported == pytest.approx(catalog.measure(table).to_dict(reported))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: (30, 5), "low, 30, is above high, 5"),
        (lambda: (0, np.nan), "high must be a finite number"),
        (lambda: (0, 10**400), "too large"),
        (lambda: (5, 30, 1), "a tuple is a range"),
        (lambda: ("a", "b"), "put values in a list"),
        (lambda: "5-30", "put it in a list"),
        (lambda: {1, 2, 3}, "expected a"),
        (lambda: [], "empty"),
        (lambda: ["a", "b", "a"], "'a' is listed 2 times"),
        (lambda: [1, 2, np.inf], "finite"),
        (lambda: [[1, 2], [3, 4]], "not a list"),
        (lambda: range(10**30), "at most 1,000,000 values"),
        (lambda: stats.gamma, "its parameters"),
        (lambda: stats.norm(0, -1), "invalid parameters"),
        (lambda: {"low": 0, "high": 1, "scale": "log"}, "above zero"),
        (lambda: {"low": 0, "high": 1, "decimals": 1.5}, "decimals must be a whole number"),
        (lambda: {"low": 0.1, "high": 0.9, "decimals": 0}, "allow more decimals"),
        (lambda: {"low": 0.5, "high": 4, "type": "integer"}, "whole number"),
        (lambda: {"low": 0, "high": 1, "values": [1, 2]}, "cannot be combined"),
        (lambda: {"low": 0, "high": 1, "decimls": 2}, "did you mean 'decimals'"),
    ],
)
def test_a_bad_factor_gets_an_error_that_names_it(make, message):
    with pytest.raises(FactorError, match=f"^factor 'depth': .*{message}") as caught:
        from_data({"fine": (0, 1), "depth": make()})
    assert pickle.loads(pickle.dumps(caught.value)).factor == "depth"


@pytest.mark.parametrize("data", [{}, [], {"": (0, 1)}, {3: (0, 1)}, "factors.csv", None, ["a"]])
def test_data_that_holds_no_named_factors_is_refused(data):
    with pytest.raises(FactorError):
        from_data(data)


def test_records_and_bare_bounds_are_factors_too():
    records = [{"Name": "site", "type": "category", "values": [3, 1]}, (0, 1)]
    assert from_data({"factors": records}) == {"site": Categories([3, 1]), "x2": Range(0, 1)}
    assert from_data({"factors": {"low": 1, "high": 2}}) == {"factors": Range(1, 2)}


@pytest.mark.parametrize(
    ("family", "numbers"),
    [
        ("unif", [1, 3]),
        ("norm", [12, 2]),
        ("lognorm", [1, 0.5]),
        ("triang", [1, 3, 0.25]),
        ("truncnorm", [0, 5, 1, 2]),
        ("weibull", [2, 3, 1]),
        ("logunif", [0.01, 10]),
    ],
)
def test_a_salib_problem_means_what_it_means_to_salib(family, numbers):
    from SALib.util import scale_samples

    problem = {"num_vars": 1, "names": ["x"], "bounds": [numbers], "dists": [family]}
    design = Design.from_levels(np.arange(1, 10)[:, None])
    unit = design.points if family.endswith("unif") else design.midpoints
    np.testing.assert_allclose(scale(design, problem), scale_samples(unit.copy(), dict(problem)))


def test_a_salib_problem_whose_lists_disagree_is_refused():
    with pytest.raises(FactorError, match="2 bounds, so names must list 2"):
        from_data({"names": ["a"], "bounds": [[0, 1], [0, 1]]})
