from contextlib import ExitStack
from functools import partial

import pytest

from tests.sim.serving import Bench


@pytest.fixture
def start():
    """Starts a simulator at a speed, with scenario keys. All is closed after the test."""
    with ExitStack() as stack:
        yield partial(Bench, stack)
