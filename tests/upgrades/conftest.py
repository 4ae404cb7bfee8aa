"""What is stored and offered does not depend on how good a plan is."""

import pytest


@pytest.fixture(autouse=True)
def _brief_searches(brief_searches):
    """Use them in each test here."""
