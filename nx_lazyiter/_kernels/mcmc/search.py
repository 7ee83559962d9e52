"""Searches for the best DAG, from which the sampler starts.

A search puts the likely hubs first, and then sweeps through the nodes several times
with `order_search`. Each sweep begins from a new topological order of the DAG so far.
That costs nothing in score, and brings nodes together that one move could not.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..support.arcs import Arcs
from ..support.traversal import strong_components
from ..weighing.dataset import Floats
from ..weighing.study import Study
from .families import Families
from .order_search import OrderSearch
from .orders import after_ancestors, random_times, times_of
from .prior import Constraints, arrow_penalty

# In a poor order most nodes want many parents, which are slow to score. So the first
# sweep keeps only the arrows that are worth this many log units.
_FIRST_PENALTY = 60
_FIRST_BETA = 10 / _FIRST_PENALTY
_SWEEPS = 8
_BETA = 0.5  # of the second sweep, from which it rises to 1
_NOISE = 0.3  # in the log of a node's strength, so that searches start differently

# A sparse DAG takes under 100 visits to families for each node. Where hidden causes tie
# all columns together it takes many times more, so the search is then cut short.
_MOST_VISITS_EACH = 100
_MOST_VISITS = 30_000  # if that is more


class Found(NamedTuple):
    """A DAG, as each node's parents and that family's score."""

    parents: list[tuple[int, ...]]
    scores: list[float]


def searches(
    study: Study, constraints: Constraints, seeds: Sequence[int]
) -> Iterator[Found]:
    """Yield for each seed the DAG that an independent search ends in."""
    strict = Families(study, constraints, _FIRST_PENALTY)
    families = Families(study, constraints, arrow_penalty(study.n))
    strengths = np.array([_strength(families, v) for v in range(study.n)])
    most_visits = max(_MOST_VISITS_EACH * study.n, _MOST_VISITS)
    for seed in seeds:
        random = np.random.default_rng(seed)
        noise = random.lognormal(sigma=_NOISE, size=study.n)
        hubs_first = np.argsort(-strengths * noise).tolist()
        order = after_ancestors(constraints.required, hubs_first)
        times = times_of(order, random)
        dag = [strict.smallest(v) for v in range(study.n)]
        search = OrderSearch(strict, dag, times, random)
        search.sweep(_FIRST_BETA)

        # The other sweeps go on from the same parents, under the prior's own penalty.
        families.visits = 0
        dag = [families.get(family.node, family.mask) for family in search.dag]
        betas = np.geomspace(_BETA, 1, _SWEEPS).tolist()
        for sweep, beta in enumerate(betas):
            parents = [family.parents for family in dag]
            is_even = sweep % 2 == 0
            times = random_times(parents, random, late=is_even)
            search = OrderSearch(families, dag, times, random)
            search.sweep(beta)
            dag = search.dag
            if families.visits > most_visits:
                break
        yield Found(
            parents=[family.parents for family in dag],
            scores=[family.score for family in dag],
        )


def _strength(families: Families, v: int) -> float:
    """Add up how well each other node alone explains a node. A hub has a large sum."""
    gains: Floats = families.steps(v, parents=[]).gains
    gains[v] = 0
    return float(gains[gains > 0].sum())


def crossed(first: Found, second: Found) -> Found:
    """Return a DAG that takes each part from the better of two DAGs.

    The parts are the strongly connected components of their union. Any cycle would lie
    within one part, where all families come from one DAG, so there is none.
    """
    n = len(first.parents)
    arrows: set[tuple[int, int]] = set()
    for dag in (first, second):
        for v, parents in enumerate(dag.parents):
            arrows.update((u, v) for u in parents)
    part_of = strong_components(Arcs.from_pairs(n, arrows))

    # What the second DAG gains over the first, in each node and then in each part.
    node_gains = np.subtract(second.scores, first.scores)
    part_gains = np.bincount(part_of, weights=node_gains)
    better = [second if part_gains[part] > 0 else first for part in part_of]
    return Found(
        parents=[dag.parents[v] for v, dag in enumerate(better)],
        scores=[dag.scores[v] for v, dag in enumerate(better)],
    )
