"""What is written is checked with other programs' readers."""

import csv
import io
import json
import sys

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catalog
from catalog.errors import DesignWarning
from catalog.files import FORMATS, check_output, encode, read_runs, writing

DESIGN = catalog.Design.from_levels(np.random.default_rng(0).random((8, 3)).argsort(axis=0) + 1)
FORMULAS = ["=1+1", "+A1", "-1+1", "@SUM(A1)", "\t=1+1", "'=1+1"]
READERS = {
    "csv": lambda path: duckdb.read_csv(str(path)).df(),
    "tsv": lambda path: np.loadtxt(path, delimiter="\t", skiprows=1),
    "xlsx": pd.read_excel,
    "parquet": lambda path: duckdb.read_parquet(str(path)).df(),
    "npy": np.load,
}


@pytest.mark.parametrize("levels", [False, True])
@pytest.mark.parametrize("format", READERS)
def test_other_programs_read_every_digit(tmp_path, format, levels):
    catalog.save(DESIGN, path := tmp_path / f"design.{format.upper()}", levels=levels)
    np.testing.assert_array_equal(READERS[format](path), DESIGN.levels if levels else DESIGN.points)


def test_json_is_strict_where_a_metric_is_infinite():
    design = catalog.Design.from_levels([[1, 2, 1], [2, 1, 2]], method="owen", seed=0)
    record = json.loads(encode(design, "json"), parse_constant=pytest.fail)
    assert design.metrics.cond == np.inf
    assert record["metrics"]["cond"] is None
    assert (record["levels"], record["points"]) == (design.levels.tolist(), design.points.tolist())
    assert design.provenance.items() <= record.items()


def test_a_tables_json_has_its_attrs_and_null_for_gaps():
    frame = pd.DataFrame({"a": [1.5, np.nan], "b": pd.Categorical(["x", None])})
    frame.attrs["metrics"] = {"rho_map": np.float64(0.25), "cond": np.inf}
    record = json.loads(encode(frame, "json"), parse_constant=pytest.fail)
    assert record["runs"] == [{"a": 1.5, "b": "x"}, {"a": None, "b": None}]
    assert record["about"] == {"metrics": {"rho_map": 0.25, "cond": None}}


@pytest.mark.parametrize("text", FORMULAS)
def test_a_formula_is_text_in_csv_and_a_negative_number_is_not(text):
    frame = pd.DataFrame({text: [text, "-", "-2"], "b": [-1.5, -1e-9, -3]})
    assert list(csv.reader(io.StringIO(encode(frame).decode()))) == [
        [f"'{text}", "b"],
        [f"'{text}", "-1.5"],
        ["-", "-1e-09"],
        ["-2", "-3.0"],
    ]


@pytest.mark.parametrize("text", [*FORMULAS, "#N/A"])
def test_a_formula_is_text_in_xlsx_and_a_negative_number_is_not(text):
    data = encode(pd.DataFrame({text: [text], "b": [-1.5]}), "xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(data)).active
    seen = [(sheet[place].value, sheet[place].data_type) for place in ("A1", "A2", "B2")]
    assert seen == [(text, "s"), (text, "s"), (-1.5, "n")]


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx", "json", "parquet"])
def test_awkward_names_and_long_seeds_come_back(tmp_path, format):
    texts = ["#1", "=1+1", 'a "b"; c,\td', "two\nlines", "größe 速度", "'=x"]
    frame = pd.DataFrame({"#name": texts, "=1+1": 2**62 + np.arange(6), "a;b": -np.arange(6) / 8})
    catalog.save(frame, path := tmp_path / f"runs.{format}")
    assert read_runs(path).to_dict("list") == frame.to_dict("list")


@given(
    st.lists(st.text("ab =+-@'\",;|#\t", min_size=1).map("{}z".format).map(str.strip), min_size=2)
)
def test_any_category_comes_back_from_csv(tmp_path_factory, texts):
    frame = pd.DataFrame({"name": texts, "value": np.arange(len(texts)) / 2})
    catalog.save(frame, path := tmp_path_factory.getbasetemp() / "categories.csv")
    assert read_runs(path).to_dict("list") == frame.to_dict("list")


def test_only_a_named_index_is_written():
    frame = pd.DataFrame({7: [0.5]}, index=[33])
    assert encode(frame) == b"7\n0.5\n"
    assert encode(frame.rename_axis("n")) == b"n,7\n33,0.5\n"


def test_levels_of_a_shifted_design_come_with_a_warning():
    with pytest.warns(DesignWarning, match="between its levels"):
        encode(catalog.Design.from_levels([[1], [2.2], [3]]), levels=True)


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, failure):
    def fail(data, stream, levels):
        stream.write(b"half")
        raise failure

    (path := tmp_path / "runs.csv").write_text("old")
    monkeypatch.setitem(FORMATS, "csv", writing.Format("text/csv", fail))
    with pytest.raises(type(failure)):
        catalog.save(DESIGN, path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("runs.csv", "old")]


@pytest.mark.parametrize(
    ("columns", "format", "message"),
    [
        ({"a": ["x"]}, "npy", "only numbers, and column 'a'"),
        ({"a": [0.5], "seed": [2**62 + 1]}, "npy", "would round .* 'seed'"),
        ({"a": ["bell\a"]}, "xlsx", "control character"),
        ({"a": np.zeros(2**20)}, "xlsx", "a sheet holds 1,048,576 rows"),
        ({1: [1], "1": [2]}, "csv", "distinct names"),
        ({"a": [1]}, "xslx", "did you mean 'xlsx'"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(columns, format, message):
    with pytest.raises(ValueError, match=message):
        encode(pd.DataFrame(columns), format)


def test_an_output_path_is_tried_without_leaving_a_trace(tmp_path):
    assert check_output(tmp_path / "runs.xlsx") == "xlsx"
    assert not list(tmp_path.iterdir())
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(IsADirectoryError, match=r"folder\.csv"):
        check_output(tmp_path / "folder.csv")
    with pytest.raises(FileNotFoundError, match="its folder does not exist"):
        check_output(tmp_path / "missing" / "runs.csv")
    with pytest.raises(ValueError, match=r"must end in one of \.csv, \.tsv"):
        check_output(tmp_path / "runs.xls")


def test_a_missing_extra_is_reported_before_any_work(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(catalog.MissingExtraError, match=r"\.\[excel\]"):
        check_output(tmp_path / "runs.xlsx")


def test_swapped_arguments_are_a_type_error():
    with pytest.raises(TypeError, match="a Design or a DataFrame, got a str"):
        catalog.save("design.csv", DESIGN)
