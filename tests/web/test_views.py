import numpy as np
import pytest

import catalog
from catalog.factors import parse_factors


def test_a_preview_shows_the_runs_that_are_downloaded(client):
    factors = {"a": {"low": 0, "high": 8}, "b": [1, 2, 4], "c": ["x", "y", "z"], "fixed": 3}
    order = {"factors": factors, "n": 12, "method": "owen"}
    view = client.post("/page/preview", json=order).json()
    runs = catalog.experiment(**order)
    assert view["rows"] == runs.to_numpy().tolist()
    assert view["names"] == ["a", "b", "c"]
    assert view["design"]["metrics"] == runs.attrs["metrics"]
    np.testing.assert_allclose(view["design"]["points"][0], runs["a"] / 8, atol=1e-4)

    by_category = [abs(runs["a"].corr(runs["c"] == label)) for label in "xyz"]
    expected = [1, abs(runs["a"].corr(runs["b"])), max(by_category)]
    np.testing.assert_allclose(view["design"]["correlations"][0], expected, atol=1e-12)


def test_the_random_design_is_a_typical_one(client):
    view = client.post("/page/preview", json={"factors": "0 1\n" * 22, "n": 129}).json()
    typical = catalog.expected_rho_map(129, 22, G=1)
    assert view["random"]["metrics"]["rho_map"] == pytest.approx(typical, rel=0.1)


def test_the_map_has_every_stored_design(client):
    layers = client.get("/page/sizes").json()
    drawn = [(layer["kind"], n, k) for layer in layers for n, k, *_ in layer["designs"]]
    assert sorted(drawn) == sorted(catalog.index()[["kind", "n", "k"]].itertuples(index=False))


@pytest.mark.parametrize(
    "text",
    [
        "name,distribution,mean,sd\na,norm,0,1",
        '{"a": ["x|y", "z"]}',
        '{"a": [true, false]}',
        f'{{"a": [1, 2, {2**53 + 1}]}}',
    ],
)
def test_factors_that_the_table_would_change_stay_as_text(client, text):
    assert parse_factors(text)
    assert client.post("/page/factors", content=text).json()["rows"] is None
