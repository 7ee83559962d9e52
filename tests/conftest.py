from itertools import count
from types import SimpleNamespace

import matplotlib.pyplot as plt
import pytest
from hypothesis import HealthCheck, settings

from nx_lazyiter._kernels.support import clock

plt.switch_backend("agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000
)
if settings.default is not settings.get_profile("thorough"):
    settings.load_profile("seeded")


@pytest.fixture
def ticks(monkeypatch):
    """Make time a counter that ticks whenever a search looks at the clock."""
    counter = count()
    monkeypatch.setattr(clock, "time", SimpleNamespace(time=counter.__next__))
    monkeypatch.setattr("nx_lazyiter._kernels.planning.run._GRACE", 1000)
    return counter
