import pytest


@pytest.fixture(autouse=True)
def _no_open_figures():
    import matplotlib.pyplot as plt  # here, since a conftest.py cannot be skipped

    plt.close("all")
    yield
    plt.close("all")
