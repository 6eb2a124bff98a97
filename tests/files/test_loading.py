"""Saved designs come back, today and from the files of earlier releases."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import catalog
from catalog import Design
from catalog.errors import CatalogFileError, DesignWarning
from catalog.files import FORMATS, design_record, read_runs

FIXTURES = Path(__file__).parents[1] / "fixtures" / "files"
LEVELS = np.array([[1, 3], [4, 2], [2, 1], [3, 4]])
DESIGNS = {
    "lattice": Design.from_levels(LEVELS, method="owen", G=200, seed=0, effort=0.5),
    "shifted": Design.from_levels(
        [[1, 3.25], [4, 2.1], [1.9, 1], [3, 4]], kind="orthogonal", method="anneal", seed=2**63 - 1
    ),
    "sliced": Design.from_levels(LEVELS, kind="sliced", slices=2, source="catalog"),
    "not Latin": Design([[0, 0.5], [0, 1], [1, 0], [0.3, 0.5]]),
    "one run": Design([[0.5, 0.5]]),
    "one factor": Design([[0], [1], [0.5]]),
}


@pytest.mark.parametrize("levels", [False, True])
@pytest.mark.parametrize("format", ["json", "parquet"])
@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_parquet_and_json_give_back_an_equal_design(tmp_path, design, format, levels):
    catalog.save(design, path := tmp_path / f"design.{format}", levels=levels)
    assert catalog.load(path) == design
    assert catalog.load(path).source == design.source


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx", "npy"])
@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_the_other_formats_give_back_the_points(tmp_path, design, format):
    catalog.save(design, path := tmp_path / f"design.{format}")
    assert catalog.load(path).fingerprint == design.fingerprint
    assert catalog.load(path).slices == (None if format == "npy" else design.slices)


@given(
    arrays(
        float, array_shapes(min_dims=2, max_dims=2), elements=st.sampled_from([0, 1, 0.1, 1 / 3])
    ),
    st.sampled_from(["json", "parquet"]),
    st.booleans(),
)
def test_any_points_come_back(tmp_path_factory, points, format, levels):
    catalog.save(
        Design(points), path := tmp_path_factory.getbasetemp() / f"any.{format}", levels=levels
    )
    assert catalog.load(path) == Design(points)


@pytest.mark.parametrize("name", ["design-v1.json", "design-v1.parquet", "levels-v1.parquet"])
def test_designs_in_format_1_still_load(name):
    assert catalog.load(FIXTURES / name) == DESIGNS["shifted"]


@pytest.mark.parametrize("name", ["runs-v1.json", "runs-v1.parquet"])
def test_tables_in_format_1_still_load(name):
    assert read_runs(FIXTURES / name).to_dict("list") == {"speed": [5.5, 30], "policy": ["a", "=b"]}


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_is_known_by_its_contents(tmp_path, format):
    catalog.save(DESIGNS["lattice"], path := tmp_path / f"design.{format}", levels=True)
    np.testing.assert_array_equal(catalog.load(path.rename(tmp_path / "design.dat")).levels, LEVELS)


@pytest.mark.parametrize(
    "write",
    [
        pd.DataFrame.to_parquet,
        pd.DataFrame.to_excel,
        pd.DataFrame.to_json,
        lambda frame, path: frame.to_json(path, orient="records"),
        lambda frame, path: frame.to_json(path, orient="values"),
        lambda frame, path: np.savetxt(path, frame, header="a design"),
    ],
)
def test_other_programs_files_load_in_any_units(tmp_path, write):
    write(pd.DataFrame(LEVELS * [0.1, 30] - 7, columns=["a", "b"]), path := tmp_path / "d.xlsx")
    assert catalog.load(path) == Design.from_levels(LEVELS)


def test_edited_points_lose_their_provenance(tmp_path):
    record = design_record(DESIGNS["lattice"])
    (text := tmp_path / "d.json").write_text(json.dumps(record | {"points": record["points"][:3]}))
    catalog.save(DESIGNS["lattice"], columnar := tmp_path / "d.parquet")
    pq.write_table(pq.read_table(columnar).slice(0, 3), columnar)
    for path in (text, columnar):
        with pytest.warns(DesignWarning, match="changed after it was saved"):
            design = catalog.load(path)
        assert (design.n, design.method) == (3, None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "format version 2.*upgrade"),
        ({"format_version": None}, "no format version"),
        ({"kind": "best"}, "unknown kind"),
        ({"seed": "one"}, "seed must be a whole number"),
        ({"method": 3}, "must be text"),
        ({"slices": 3}, "3 equal slices"),
        ({"points": [[0], [0, 1]]}, "damaged"),
    ],
)
def test_a_bad_record_is_named(tmp_path, change, message):
    (path := tmp_path / "d.json").write_text(json.dumps(design_record(DESIGNS["lattice"]) | change))
    with pytest.raises(CatalogFileError, match=rf"d\.json.*{message}"):
        catalog.load(path)


@pytest.mark.parametrize("format", ["json", "parquet", "npy", "xlsx"])
def test_a_file_cut_short_is_named(tmp_path, format):
    catalog.save(DESIGNS["lattice"], path := tmp_path / f"d.{format}")
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(ValueError, match=rf"d\.{format} is damaged"):
        catalog.load(path)


def test_pickled_objects_are_not_loaded(tmp_path):
    np.save(path := tmp_path / "d.npy", np.array([[{}]], dtype=object))
    with pytest.raises(CatalogFileError, match="allow_pickle"):
        catalog.load(path)
