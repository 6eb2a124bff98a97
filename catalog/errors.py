"""The package's own errors and warnings."""

import importlib
import sys
import warnings
from types import FrameType, ModuleType


class DesignWarning(UserWarning):
    """The result is usable, but it is not all that was hoped for."""


class CatalogFileError(ValueError):
    """A stored table is damaged, or was written by a later release."""


class MissingExtraError(ImportError):
    """A feature needs an optional dependency that is not installed."""


def warn(message: str, category: type[Warning] = DesignWarning) -> None:
    """Warn at the line that called into the package, however deep the cause lies."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "catalog":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def require(module: str, *, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f"this needs {error.name}, which comes with the {extra!r} extra; "
            f'in a clone of nolh-catalog, run: pip install ".[{extra}]"'
        ) from error
