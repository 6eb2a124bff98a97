import io

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

from catalog.metrics import NAMES
from tests.checks import largest_correlation

LEVELS = np.random.default_rng(0).random((12, 3)).argsort(axis=0) + 1


@pytest.fixture
def file(tmp_path):
    np.savetxt(tmp_path / "design.txt", LEVELS * [0.1, 5, 100])
    return tmp_path / "design.txt"


def test_each_file_gets_a_row_that_agrees_with_numpy_and_scipy(nolh, file):
    status, output, messages = nolh("measure", file, file)
    table = pd.read_csv(io.StringIO(output))
    assert (status, messages) == (0, "")
    assert table[["n", "k", "latin"]].to_numpy().tolist() == [[12, 3, True]] * 2
    assert table["rho_map"][0] == pytest.approx(largest_correlation(LEVELS))
    assert table["cd2"][0] == pytest.approx(qmc.discrepancy((LEVELS - 0.5) / 12))


def test_metrics_and_slices_can_be_asked_for(nolh, file):
    assert nolh("measure", file, "--metrics", "all")[1].splitlines()[0].endswith(",".join(NAMES))
    output = nolh("measure", file, "--metrics", "cond, rho_map_slice", "--slices", 2)[1]
    worst = max(map(largest_correlation, np.split(LEVELS, 2)))
    assert float(output.split(",")[-1]) == pytest.approx(worst)


def test_standard_input_is_read(nolh, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a;b\n1;0,2\n2;0,1\n3;0,3\n")))
    assert nolh("measure", "-", "--metrics", "rho_map")[1].splitlines()[1] == "-,3,2,True,0.5"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--metrics", "rho_mpa"], "did you mean 'rho_map'"),
        (["--slices", 5], "12 runs do not make 5 equal slices"),
        (["missing.csv"], "missing.csv: No such file"),
    ],
)
def test_a_mistake_exits_2_with_no_data(nolh, file, arguments, message):
    status, output, messages = nolh("measure", file, *arguments)
    assert (status, output) == (2, "")
    assert message in messages
