import doctest
import re
from pathlib import Path

import pytest

from catalog.factors import parse_factors

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["tutorial.md", "factors.md"])
def test_the_examples_give_what_the_page_shows(page):
    result = doctest.testfile(str(DOCS / page), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed


def test_each_sample_file_is_read_without_a_warning():
    page = (DOCS / "factors.md").read_text(encoding="utf-8").partition("## Errors")[0]
    samples = re.findall(r"```(?:csv|text|toml|json)\n(.*?)```", page, re.DOTALL)
    assert [len(parse_factors(sample)) for sample in samples] == [4, 2, 2, 2, 3, 2]
