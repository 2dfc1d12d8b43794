"""Cases that `make test-slow` runs, and `make test` leaves out."""

import pytest


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)
