import io

import pandas as pd

import catalog


def test_list_prints_the_matching_rows_of_the_index(nolh):
    status, out, _ = nolh("list", "-n", 129, "-k", 22, "--kind", "balanced")
    (row,) = pd.read_csv(io.StringIO(out), dtype={"fingerprint": str}).itertuples()
    assert (status, row.fingerprint) == (0, catalog.get(129, 22).fingerprint)


def test_list_can_show_every_methods_runs(nolh):
    _, out, _ = nolh("list", "-n", 129, "-k", 22, "--results")
    assert {"anneal", "owen", "random"} <= set(pd.read_csv(io.StringIO(out)).method)


def test_a_mistake_exits_2_with_a_message_and_no_data(nolh):
    status, out, err = nolh("list", "--kind", "balance")
    assert (status, out) == (2, "")
    assert "did you mean 'balanced'" in err
