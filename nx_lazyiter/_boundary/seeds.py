"""From the argument ``seed`` to a source of random numbers."""

from numbers import Integral
from random import Random
from typing import Any

import numpy as np
from networkx.utils import PythonRandomInterface, create_py_random_state

from .messages import show


class _FromRandomState(PythonRandomInterface):
    """networkx's wrapper of a `numpy.random.RandomState`, with its two gaps filled."""

    choices = Random.choices  # it needs nothing but the method random()

    def __init__(self, state: np.random.RandomState) -> None:
        super().__init__(state)
        self._state = state

    def randrange(self, a: int, b: int | None = None) -> int:
        """Draw as networkx does, but with 64 bits even where a C long has 32."""
        stop = a if b is None else b
        if stop >= 2**63:
            return int(super().randrange(a, b))  # type: ignore[no-untyped-call]
        return int(self._state.randint(a, b, dtype=np.int64))


def random_source(seed: Any) -> Any:
    """Return a generator with the methods of `random.Random`, as networkx would."""
    if isinstance(seed, Integral):  # networkx refuses the integers of numpy
        seed = int(seed)
    try:
        source = create_py_random_state(seed)
    except ValueError:
        raise ValueError(
            "seed must be an integer, a random.Random, a Generator or RandomState of "
            f"numpy, or None, not {show(seed)}."
        ) from None
    if isinstance(source, PythonRandomInterface):
        state = vars(source)["_rng"]
        if isinstance(state, np.random.RandomState):
            return _FromRandomState(state)
        return create_py_random_state(state)
    return source


def numpy_source(seed: Any) -> np.random.Generator:
    """Return numpy's generator for any such seed."""
    # A random float holds 53 random bits, which make the seed for numpy.
    fraction = random_source(seed).random()
    return np.random.default_rng(int(fraction * 2**53))
