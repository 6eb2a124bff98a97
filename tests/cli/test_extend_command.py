import contextlib
import io

import numpy as np
import pandas as pd
import pytest

import catalog
from tests.checks import assert_latin


def exactly(column):
    """By Python's own parser, since the default one of pandas 2 can miss the last digit."""
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return column.map(kind)
    return column


def read(text):
    return pd.read_csv(io.StringIO(text), dtype=str).apply(exactly)


@pytest.fixture
def design():
    return catalog.generate(17, 3, method="cioppa")


@pytest.fixture
def runs(design):
    speed, _, dose = design.points.T
    columns = {"speed (kn)": 0.1 + speed / 3, "depth": (design.levels[:, 1] - 9) * 10, "dose": dose}
    return pd.DataFrame({"run": range(1, 18), **columns, "gravity": 9.81})


@pytest.fixture
def file(runs, tmp_path):
    runs.to_csv(tmp_path / "runs.csv", index=False)
    return tmp_path / "runs.csv"


@pytest.mark.parametrize(
    ("option", "extend", "amount"),
    [("--add-runs", catalog.add_runs, 16), ("--stack", catalog.stack, 2)],
)
def test_new_runs_follow_the_old_in_their_units_and_names(
    nolh, design, runs, file, option, extend, amount
):
    status, output, messages = nolh("extend", file, option, amount)
    table = read(output)
    assert (status, "warning" in messages) == (0, False)
    pd.testing.assert_frame_equal(table[:17], runs, check_exact=True)
    assert list(table["run"]) == list(range(1, 34))
    assert set(table["gravity"]) == {9.81}
    expected = extend(design, amount).points * [1 / 3, 160, 1] + [0.1, -80, 0]
    np.testing.assert_allclose(table.iloc[:, 1:4], expected, atol=1e-12)


def test_stacking_reuses_the_very_same_values(nolh, runs, file):
    table = read(nolh("extend", file, "--stack", 3, "--rotate")[1])
    assert set(table["speed (kn)"]) == set(runs["speed (kn)"])


def test_new_factors_run_from_0_to_1_beside_every_old_column(nolh, runs, file):
    table = read(nolh("extend", file, "--add-factors", 1)[1])
    pd.testing.assert_frame_equal(table.drop(columns="x4"), runs, check_exact=True)
    assert sorted(table["x4"]) == [i / 16 for i in range(17)]


def test_a_table_of_levels_gets_levels_under_unused_names(nolh, design, tmp_path):
    pd.DataFrame(design.levels, columns=["a", "x4", "b"]).to_csv(tmp_path / "d.csv", index=False)
    table = read(nolh("extend", tmp_path / "d.csv", "--add-factors", 2)[1])
    assert list(table) == ["a", "x4", "b", "x5", "x6"]
    assert_latin(table)


def test_a_saved_design_keeps_its_kind(nolh, tmp_path):
    old = catalog.generate(17, 4, kind="orthogonal", method="sun")
    catalog.save(old, tmp_path / "old.json")
    status, output, _ = nolh(
        "extend", tmp_path / "old.json", "--stack", 2, "-o", tmp_path / "n.json"
    )
    assert (status, output) == (0, "")
    assert catalog.load(tmp_path / "n.json") == catalog.stack(old, 2)
    assert catalog.load(tmp_path / "n.json").kind == "orthogonal"


@pytest.mark.filterwarnings("always")
def test_categories_are_left_blank_and_switches_are_pointed_out(nolh, runs, file):
    runs.assign(sea=["calm", "rough"] * 8 + ["calm"], on=runs["run"] % 2).to_csv(file, index=False)
    _, output, messages = nolh("extend", file, "--add-runs", 6)
    assert list(read(output)["sea"].isna()) == [False] * 17 + [True] * 6
    assert "'sea' is not a numeric factor" in messages
    assert "'on' has only 2 values" in messages


@pytest.mark.filterwarnings("always")
def test_slices_stay_with_new_factors_and_go_with_new_runs(nolh, tmp_path):
    catalog.save(catalog.generate(40, 2, slices=2, method="csl2", seed=0), tmp_path / "d.csv")
    assert "slice" in read(nolh("extend", tmp_path / "d.csv", "--add-factors", 1)[1])
    _, output, messages = nolh("extend", tmp_path / "d.csv", "--add-runs", 8)
    assert list(read(output)) == ["x1", "x2"]
    assert "slice column was left out" in messages


def test_replications_are_refused(nolh, runs, file):
    copies = [runs.drop(columns="run").assign(replication=r) for r in (1, 2)]
    pd.concat(copies).to_csv(file, index=False)
    status, _, messages = nolh("extend", file, "--add-runs", 5)
    assert (status, "extend one replication" in messages) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([], "give one of"),
        (["--add-runs", 2, "--stack", 2], "give one of"),
        (["--add-runs", 0], "--add-runs"),
        (["--add-runs", 2, "--rotate"], "give --stack too"),
        (["--stack", 7], "at most 6 blocks"),
        (["--stack", 2, "-o", "runs.csv"], "would overwrite"),
    ],
)
def test_a_mistake_exits_2_and_leaves_the_file(nolh, file, monkeypatch, arguments, complaint):
    monkeypatch.chdir(file.parent)
    before = file.read_bytes()
    status, output, messages = nolh("extend", file, *arguments)
    assert (status, output, file.read_bytes()) == (2, "", before)
    assert complaint in messages
