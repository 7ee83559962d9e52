"""Telling the caller how far a search or a sampler has got."""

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
    """Provide the function that is told each new loss and lower bound, if any."""
    if callable(progress):

        def tell_caller(loss: Value, lower_bound: Value) -> None:
            progress(score(loss), score(lower_bound))

        yield _if_new(tell_caller)
    elif progress:
        with _bar(bar_format=title + ": {desc} [{elapsed}]") as bar:

            def show_on_bar(loss: Value, lower_bound: Value) -> None:
                best = rounded(score(loss), digits=9)
                bound = rounded(score(lower_bound), digits=9)
                bar.set_description_str(f"best {best}, bound {bound}")

            yield _if_new(show_on_bar)
    else:
        yield None


@contextmanager
def share_done(
    progress: bool, title: str, total: int
) -> Iterator[Callable[[float], object]]:
    """Provide a function that moves a progress bar on, if one is wanted."""
    if not progress:
        yield lambda _: None
        return
    with _bar(desc=title, total=total, bar_format="{l_bar}{bar}| [{elapsed}]") as bar:
        yield lambda step: bar.update(min(step, total - bar.n))
        bar.n = total  # the steps may fall short by a rounding error


def _bar(**options: Any) -> Any:
    module = optional_module("tqdm.auto", "progress=True", extra="progress")
    return module.tqdm(**options)


def _if_new(listener: Listener) -> Listener:
    """Skip a report that repeats the one before."""
    last = None

    def tell(loss: Value, lower_bound: Value) -> None:
        nonlocal last
        if (loss, lower_bound) != last:
            last = (loss, lower_bound)
            listener(loss, lower_bound)

    return tell
