import shutil

import pytest

from catalog_builder.cli import main
from tests.builder.catalogs import EVERY_KIND


def _status(*arguments):
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code or 0


@pytest.fixture
def nolh_build(capsys):
    """Run the command line in this process, and return its status, output and messages."""
    return lambda *arguments: (_status(*arguments), *capsys.readouterr())


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(nolh_build, tmp_path, out):
    """Build the grid in a text, by default into ``out`` and with one worker."""

    def build(text, *options):
        params = tmp_path / "params.yaml"
        params.write_text(text, encoding="utf-8")
        return nolh_build("run", "--params", params, "--out", out, "--jobs", 1, *options)

    return build


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """The catalog of `EVERY_KIND`, built by one worker. Not to be changed."""
    home = tmp_path_factory.mktemp("reference")
    (home / "params.yaml").write_text(EVERY_KIND)
    assert _status("run", "--params", home / "params.yaml", "--out", home / "out", "--jobs", 1) == 0
    return home / "out"


@pytest.fixture
def built(reference, out):
    """A copy of the reference catalog, in ``out``."""
    return shutil.copytree(reference, out)
