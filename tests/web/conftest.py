import pytest

from tests.web.servers import serving


@pytest.fixture(scope="session")
def client(_private_cache):
    """One server with the usual limits, for the tests that leave it as they found it."""
    with serving() as client:
        yield client
