import pytest


@pytest.fixture
def store_opening():
    """These tests are about locks, kills and damage, so they open stores just as the product does."""
