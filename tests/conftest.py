import pytest
from hypothesis import settings

from operators.graph import cache

# Seeded and quick: the same examples on every run, with no clock to race.
settings.register_profile("mirpy", derandomize=True, deadline=None, database=None, max_examples=200)
settings.load_profile("mirpy")


@pytest.fixture(autouse=True)
def empty_cache():
    """No test may be answered by another's results."""
    cache.clear()
