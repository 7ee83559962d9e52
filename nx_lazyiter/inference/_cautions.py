"""Reasons to doubt a probability that lie in the method, and not in the data."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from .._boundary.messages import show
from .._boundary.numbered import Numbered
from .._kernels.weighing.study import Study

Chances = Mapping[tuple[int, int], float]  # of arcs

_SURE = 0.95
_LIKELY = 0.8
_MOST_SHOWN = 4  # arrows


def flips(graph: Numbered, uncentred: Chances, centred: Chances) -> Iterator[str]:
    """Give a caution if centring reverses arrows that are sure without it."""
    flipped = [
        (u, v) for u, v in _sure_arrows(uncentred) if centred.get((v, u), 0) >= _LIKELY
    ]
    if flipped:
        yield (
            f"center=True reverses {show_arrows(graph, flipped)}, which would "
            "otherwise have a probability of at least 95%. Centring discards the "
            "shifts in the means, and what is left is easily misled by effects that "
            "are not linear. Keep it only if the tables do have offsets."
        )


def repeats(graph: Numbered, study: Study, chances: Chances) -> Iterator[str]:
    """Give a caution if an arrow may be sure through the robust prior alone.

    For a target with no parents, a new mechanism and being cut off are the same. So
    each perfect experiment doubles the odds of such DAGs, whatever its rows say.
    """
    if study.intervention != "robust":
        return
    times_targeted = study.is_target.sum(axis=1)

    def rests_on_the_prior(u: int, v: int) -> bool:
        """Tell whether the odds of u -> v are no longer sure without the doublings."""
        if times_targeted[u] < 3:
            return False
        discounted = chances[u, v] * 0.5 ** times_targeted[u]
        opposite = chances.get((v, u), 0)
        least_that_is_sure = opposite * _SURE / (1 - _SURE)
        return bool(discounted < least_that_is_sure)

    weak = [(u, v) for u, v in _sure_arrows(chances) if rests_on_the_prior(u, v)]
    if weak:
        yield (
            f"The probability of {show_arrows(graph, weak)} may be too high. With "
            "robust=True, each separate experiment on a target can double the odds "
            "that it has no parents. Put the repeats of an experiment into one table."
        )


def blind_spots(graph: Numbered, study: Study, chances: Chances) -> Iterator[str]:
    """Give a caution for what a study with no observations cannot show."""
    if study.has_observations:
        return
    is_always_target = study.is_target.all(axis=1)
    always = np.flatnonzero(is_always_target).tolist()
    if always:
        yield (
            f"Every table is an experiment on {graph.show(always)}, so nothing can "
            "show whether those experiments worked. If one did not, a cause of its "
            "target is taken for an effect. Observational rows would settle that."
        )

    ever_targeted = {v for targets in study.targets for v in targets}

    def is_held_where_free(held: int, free: int) -> bool:
        return study.is_constant(held, study.sparing(free))

    unseen = []
    for u, v in _sure_arrows(chances):
        if u not in ever_targeted or v not in ever_targeted:
            continue
        if is_held_where_free(u, v) or is_held_where_free(v, u):
            unseen.append((u, v))
    if unseen:
        yield (
            f"The probability of {show_arrows(graph, unseen)} may come from the prior "
            "alone, since one end is held constant wherever the other is free. "
            "Observational rows would settle that."
        )


def _sure_arrows(chances: Chances) -> list[tuple[int, int]]:
    return [arrow for arrow, p in chances.items() if p >= _SURE]


def show_arrows(graph: Numbered, arrows: Sequence[tuple[int, int]]) -> str:
    """Name the first few of some arrows."""
    first_few = sorted(arrows)[:_MOST_SHOWN]
    text = ", ".join(show_arrow(graph, arrow) for arrow in first_few)
    if len(arrows) > _MOST_SHOWN:
        text += f" and {len(arrows) - _MOST_SHOWN:,} more"
    return text


def show_arrow(graph: Numbered, arrow: tuple[int, int]) -> str:
    """Name an arrow as a message does."""
    tail, head = graph.names(arrow)
    return f"{show(tail)} -> {show(head)}"
