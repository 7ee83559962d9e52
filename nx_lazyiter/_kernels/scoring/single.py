"""Comparing single targets, within a component and across them."""

import math
from collections.abc import Container, Sequence
from itertools import groupby
from operator import itemgetter

from ..component import Component
from .objectives import Value
from .scorer import Criterion, Scorer


def single_values(
    components: Sequence[Component],
    criterion: Criterion,
    targets: Sequence[tuple[int, int]],
) -> dict[tuple[int, int], Value]:
    """Return the worst or mean loss that each node leaves in its own component."""
    values = {}
    for c, group in groupby(targets, key=itemgetter(0)):
        scorer = Scorer(components[c], criterion)
        values.update({(c, v): scorer.value(scorer.single_loss(v)) for _, v in group})
    return values


def best_target(scorer: Scorer, allowed: Container[int]) -> tuple[Value, int] | None:
    """Return the least loss of one allowed member, and the first that has it."""
    component, members = scorer.component, scorer.component.members
    first: dict[int, int] = {}  # of each set of twins
    for v in sorted(range(component.n), key=members.__getitem__):
        if members[v] in allowed:
            first.setdefault(scorer.twin[v], v)
    best: tuple[int, int] | None = None
    # Hubs tend to win, and a good score early cuts the other scorings short.
    for v in sorted(first.values(), key=lambda v: -len(component.neighbours[v])):
        entry = scorer.single_loss(v, best[0] + 1 if best else math.inf), members[v]
        best = min(best or entry, entry)
    return best and (scorer.value(best[0]), best[1])
