"""What holds for all three extensions."""

import numpy as np
import pandas as pd
import pytest

import catalog

pytestmark = pytest.mark.parametrize(
    "extend", [catalog.add_factors, catalog.add_runs, catalog.stack]
)


@pytest.fixture(scope="module")
def old():
    return catalog.generate(21, 5, method="owen", seed=0)


def test_an_array_or_a_frame_in_any_units_extends_like_its_design(extend, old):
    expected = extend(old, 2)
    assert expected.method == extend.__name__
    np.testing.assert_array_equal(extend(old.levels, 2).points, expected.points)
    np.testing.assert_array_equal(extend(pd.DataFrame(old.levels * 2.5), 2).points, expected.points)


def test_each_seed_has_its_own_result_and_zero_is_a_seed(extend, old):
    unseeded, zero, again = (extend(old, 8, seed=seed) for seed in (None, 0, 0))
    assert (unseeded.seed, zero.seed) == (None, 0)
    assert zero == again
    assert zero.fingerprint != unseeded.fingerprint


@pytest.mark.parametrize(
    ("amount", "error"),
    [(0, ValueError), (-1, ValueError), (10**9, ValueError), (2.0, TypeError), (True, TypeError)],
)
def test_a_bad_amount_is_named(extend, old, amount, error):
    with pytest.raises(error, match=f"(count|times)={amount}"):
        extend(old, amount)


def test_a_bad_seed_or_matrix_is_refused(extend, old):
    with pytest.raises(ValueError, match="seed=-1"):
        extend(old, 2, seed=-1)
    with pytest.raises(ValueError, match="run 2 has nan"):
        extend([[1, 2], [np.nan, 1], [3, 3]], 2)


def test_the_result_survives_a_file(extend, old, tmp_path):
    design = extend(old, 2)
    catalog.save(design, tmp_path / "design.json")
    assert catalog.load(tmp_path / "design.json") == design
