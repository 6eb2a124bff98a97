"""The best known Latin hypercube design for any number of runs and factors.

>>> import catalog
>>> catalog.get(n=129, k=22).points.shape
(129, 22)
"""

import importlib
from typing import TYPE_CHECKING

from catalog.version import __version__ as __version__

# Each name is imported on first use, so that a stored lookup loads only NumPy and PyArrow.
_HOMES = {
    "design": ["Design"],
    "engine": ["Engine"],
    "errors": ["CatalogFileError", "DesignWarning", "MissingExtraError"],
    "extend": ["add_factors", "add_runs", "stack"],
    "factors": [
        *["Categories", "Distribution", "FactorError", "Integers", "Range", "Values"],
        *["experiment", "read_factors", "scale"],
    ],
    "files": ["load", "save"],
    "generation": ["generate"],
    "listing": ["index", "results"],
    "lookup": ["get"],
    "measuring": ["measure"],
    "metrics": ["Metrics"],
    "planning": ["advise", "expected_rho_map", "fewest_runs", "g_table", "simulate_g_table"],
    "plotting": ["plot"],
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names}

if TYPE_CHECKING:
    from catalog.design import Design as Design
    from catalog.engine import Engine as Engine
    from catalog.errors import CatalogFileError as CatalogFileError
    from catalog.errors import DesignWarning as DesignWarning
    from catalog.errors import MissingExtraError as MissingExtraError
    from catalog.extend import add_factors as add_factors
    from catalog.extend import add_runs as add_runs
    from catalog.extend import stack as stack
    from catalog.factors import Categories as Categories
    from catalog.factors import Distribution as Distribution
    from catalog.factors import FactorError as FactorError
    from catalog.factors import Integers as Integers
    from catalog.factors import Range as Range
    from catalog.factors import Values as Values
    from catalog.factors import experiment as experiment
    from catalog.factors import read_factors as read_factors
    from catalog.factors import scale as scale
    from catalog.files import load as load
    from catalog.files import save as save
    from catalog.generation import generate as generate
    from catalog.listing import index as index
    from catalog.listing import results as results
    from catalog.lookup import get as get
    from catalog.measuring import measure as measure
    from catalog.metrics import Metrics as Metrics
    from catalog.planning import advise as advise
    from catalog.planning import expected_rho_map as expected_rho_map
    from catalog.planning import fewest_runs as fewest_runs
    from catalog.planning import g_table as g_table
    from catalog.planning import simulate_g_table as simulate_g_table
    from catalog.plotting import plot as plot
else:
    __all__ = sorted(_HOME_OF)

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'catalog' has no attribute {name!r}")
        value = getattr(importlib.import_module(f"catalog.{_HOME_OF[name]}"), name)
        globals()[name] = value
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
