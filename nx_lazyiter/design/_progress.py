"""Telling the caller how far a search has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._arguments import optional_module
from .._kernels.scoring.objectives import Value
from ..errors import rounded

Listener = Callable[[Value, Value], object]


@contextmanager
def listening(progress: bool | Listener) -> Iterator[Listener | None]:
    """Provide the function that is told each new score and bound, if any."""
    if callable(progress):
        yield progress
    elif not progress:
        yield None
    else:
        tqdm = optional_module("tqdm.auto", "progress=True", extra="progress").tqdm
        with tqdm(bar_format="passive_design: {desc} [{elapsed}]") as bar:
            yield lambda score, bound: bar.set_description_str(
                f"best {rounded(score, 9)}, bound {rounded(bound, 9)}"
            )
