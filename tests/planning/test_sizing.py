import pytest

import catalog
from catalog import expected_rho_map, fewest_runs
from catalog.planning import offers
from tests.checks import largest_correlation


@pytest.mark.parametrize(
    ("k", "threshold", "kind", "n"),
    [
        (20, 0.05, "balanced", 21),
        (2, 0.05, "balanced", 8),
        (20, 0.01, "balanced", 60),
        (1000, 0.5, "balanced", 1001),
        (2, 1e-9, "orthogonal", 4),
        (20, 1e-9, "orthogonal", 21),
    ],
)
def test_the_promise_answers_where_nothing_is_stored(keep, k, threshold, kind, n):
    assert fewest_runs(k, rho_map=threshold, kind=kind) == n


@pytest.mark.parametrize(("k", "threshold"), [(2, 0.05), (7, 0.05), (11, 0.005), (22, 0.001)])
def test_get_meets_the_threshold_at_the_fewest_runs(k, threshold):
    design = catalog.get(fewest_runs(k, rho_map=threshold), k)
    assert largest_correlation(design) <= threshold + 1e-12


def test_a_stored_design_that_beats_the_promise_saves_runs(keep):
    reached = keep(100, 2, method="random", G=100).metrics.rho_map
    assert 0 < reached < 0.6 / 101
    assert fewest_runs(2, rho_map=reached) == 100
    assert fewest_runs(2, rho_map=0.999 * reached) > 100


def test_a_stored_design_that_misses_the_promise_is_passed_over(keep):
    assert keep(11, 10, method="random").metrics.rho_map > 0.05
    assert fewest_runs(10) == 12


def test_the_users_own_catalog_counts(keep, tmp_path, monkeypatch):
    keep(60, 3, "second-order")
    keep(40, 3, "second-order", folder="own")
    assert fewest_runs(3, rho_map=0.9, kind="second-order") == 60
    monkeypatch.setenv("NOLH_CATALOG_DIR", str(tmp_path / "own"))
    assert fewest_runs(3, rho_map=0.9, kind="second-order") == 40


def test_a_size_that_the_search_refuses_is_not_promised(keep, monkeypatch):
    monkeypatch.setattr(offers, "refusal", lambda request: "too slow" if request.n > 50 else None)
    with pytest.raises(LookupError, match="no balanced design for 5 factors"):
        fewest_runs(5, rho_map=0.01)


def test_second_order_is_judged_by_rho_map_z_of_stored_designs(keep):
    small, large = (keep(n, 3, "second-order").metrics for n in (12, 400))
    assert small.rho_map < large.rho_map_z * 2 < small.rho_map_z
    assert fewest_runs(3, rho_map=small.rho_map_z, kind="second-order") == 12
    assert fewest_runs(3, rho_map=large.rho_map_z * 2, kind="second-order") == 400
    with pytest.raises(LookupError, match=r"rho_map_z <= 0.001; the lowest stored .* 400 runs"):
        fewest_runs(3, rho_map=0.001, kind="second-order")
    with pytest.raises(LookupError, match="none is stored"):
        fewest_runs(4, kind="second-order")


def test_twenty_factors_at_0_20_take_between_97_and_129_random_runs():
    n = fewest_runs(20, rho_map=0.2, method="random", G=200)
    assert 97 < n < 129  # Section 3.1.
    assert expected_rho_map(n, 20) <= 0.2


@pytest.mark.parametrize("G", [None, 10, 200])
@pytest.mark.parametrize("k", [2, 5, 9, 14])
def test_the_random_design_that_get_returns_meets_the_threshold(k, G):
    n = fewest_runs(k, rho_map=0.3, method="random", G=G)
    assert largest_correlation(catalog.get(n, k, method="random", G=G)) <= 0.3


def test_another_method_is_tried_where_its_recorded_runs_met_the_threshold(keep):
    small, large = (keep(n, 6, table="results").metrics.rho_map for n in (8, 60))
    keep(7, 6, G=5, table="results")
    assert fewest_runs(6, rho_map=small, method="owen") == 8
    assert fewest_runs(6, rho_map=large, method="owen") == 60
    with pytest.raises(LookupError, match="method='florian'"):
        fewest_runs(6, rho_map=0.9, method="florian")


@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        ({"k": 1}, ValueError, "k must be at least 2"),
        ({"rho_map": 0}, ValueError, "rho_map must be above 0 and below 1"),
        ({"rho_map": 1}, ValueError, "rho_map must be above 0 and below 1"),
        ({"rho_map": float("nan")}, ValueError, "rho_map must be above 0 and below 1"),
        ({"rho_map": "0.05"}, TypeError, "rho_map must be a number"),
        ({"method": "random", "G": 0}, ValueError, "G must be at least 1"),
        ({"G": 200}, ValueError, "add method='random'"),
        ({"method": "randm"}, ValueError, "did you mean 'random'"),
        ({"kind": "sliced"}, ValueError, "depends on the number of slices"),
        ({"rho_map": 1e-9}, LookupError, "the kind 'orthogonal'"),
        ({"rho_map": 1e-4, "method": "random"}, LookupError, "raise the threshold"),
    ],
)
def test_bad_and_unanswerable_questions_are_refused(keep, bad, error, message):
    with pytest.raises(error, match=message):
        fewest_runs(**{"k": 20} | bad)
