"""Telling the caller how far a search has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .._boundary.arguments import optional_module
from .._boundary.messages import rounded
from .._kernels.scoring.objectives import Value

Listener = Callable[[Any, Any], object]


@contextmanager
def listening(
    progress: bool | Listener, title: str, score: Callable[[Value], Any]
) -> Iterator[Listener | None]:
    """Provide the function that is told each new loss and floor, if any."""
    if callable(progress):
        yield _if_new(lambda loss, floor: progress(score(loss), score(floor)))
    elif not progress:
        yield None
    else:
        tqdm = optional_module("tqdm.auto", "progress=True", extra="progress").tqdm
        with tqdm(bar_format=title + ": {desc} [{elapsed}]") as bar:
            yield _if_new(
                lambda loss, floor: bar.set_description_str(
                    f"best {rounded(score(loss), 9)}, bound {rounded(score(floor), 9)}"
                )
            )


def _if_new(listener: Listener) -> Listener:
    """Skip a report that repeats the one before."""
    last = None

    def tell(loss: Value, floor: Value) -> None:
        nonlocal last
        if (loss, floor) != last:
            last = loss, floor
            listener(loss, floor)

    return tell
