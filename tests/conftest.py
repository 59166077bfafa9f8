import pytest

from operators.graph import cache


@pytest.fixture(autouse=True)
def empty_cache():
    """No test may be answered by another's results."""
    cache.clear()
