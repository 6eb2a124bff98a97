"""From a user's factors to a table of runs in their own units.

`catalog` exports the names that users need. `parse_factors`, `from_data` and `run_table` serve
the command line and the web service: they never open a path, and never evaluate text.
"""

from catalog.factors.errors import FactorError
from catalog.factors.experiments import experiment, run_table, scale
from catalog.factors.factor import Categories, Distribution, Factor, Integers, Range, Values
from catalog.factors.reading import parse_factors, read_factors
from catalog.factors.runs import RunTable
from catalog.factors.specs import from_data

__all__ = [
    "Categories",
    "Distribution",
    "Factor",
    "FactorError",
    "Integers",
    "Range",
    "RunTable",
    "Values",
    "experiment",
    "from_data",
    "parse_factors",
    "read_factors",
    "run_table",
    "scale",
]
