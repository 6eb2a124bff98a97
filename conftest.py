"""Settings for every test, the docstrings' examples included."""

import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _private_cache(tmp_path_factory):
    """Keep the tests away from the user's own cache and catalog."""
    os.environ["NOLH_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))
    os.environ.pop("NOLH_CATALOG_DIR", None)


@pytest.fixture
def nolh(capsys):
    """Run the command line in this process, and return its status, output and messages."""
    from catalog.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return (stop.value.code or 0, *capsys.readouterr())

    return run
