"""Order MCMC in two independent groups of chains, and the DAGs that they draw.

Each group starts from a DAG that its own searches have found. With few nodes there is
no need to search, since every node is a candidate parent of every other. The chains
then start from random orders, and are annealed for longer.

A chain is replaced only if it is hopeless, since copying the best ones hides rival
modes. For a fixed number of candidates, a sweep is about linear in the number of nodes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from math import ceil, sqrt
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..support.arcs import Flags, Ints
from ..weighing.study import Study
from .candidates import Candidates
from .order_mcmc import Chains
from .orders import Dag, random_times
from .parent_sets import ParentSets
from .prior import Constraints
from .sample import Sample
from .search import crossed, searches

# For up to 1,000 samples. A larger sample gets more searches, chains and sweeps.
_SEARCHES = 3  # for each group, or one if there are many nodes
_CHAINS = 64
_COOLING_AFTER_SEARCH = 6  # sweeps
_COOLING_WITHOUT_SEARCH = 24
_BURN_IN = 4
_TRIALS = 4  # DAGs
_MOST_THOUSANDS = 16  # of samples, up to which the searches grow in proportion

_BETA_AFTER_SEARCH = 0.2  # much hotter chains lose what the search has found
_HOT_ROWS = 3  # without a search, annealing begins as if the study had so many rows

# Runs a job, which yields a result for each item. The items may go to other processes.
Spread: TypeAlias = Callable[[Callable[[Any], Iterable[Any]], list[Any]], Iterable[Any]]
Advance: TypeAlias = Callable[[float], object]  # is told of each share of the work


class SamplerRun(NamedTuple):
    """A sample, and the signs that it may be off."""

    sample: Sample
    constraints: Constraints
    disagreements: dict[tuple[int, int], float]  # between the groups, for each arrow
    crowded: list[int]  # the nodes that often have as many parents as they may


class _Start(NamedTuple):
    """Where the chains begin, and how they are annealed."""

    dags: list[Dag]  # one for each group, and then any others that were found
    beta: float
    cooling: int


def draw_sample(
    study: Study,
    constraints: Constraints,
    count: int,
    random: np.random.Generator,
    spread: Spread,
    advance: Advance,
) -> SamplerRun:
    """Draw ``count`` DAGs. The result does not depend on how the work is spread."""
    effort = sqrt(max(count / 1000, 1))

    def scored(lists: list[list[int]]) -> list[ParentSets]:
        job = partial(_parent_sets, study, constraints)
        return list(spread(job, list(enumerate(lists))))

    if constraints.needs_search:
        start = _searched(study, constraints, effort, random, spread, advance)
        candidates = Candidates(study, constraints)
        sets = scored(candidates.choose(start.dags))
        if not constraints.is_large:
            trials = _trial_dags(sets, start, random)
            sets.clear()  # so that two sets of tables are never held at once
            sets = scored(candidates.choose([*start.dags, *trials]))
    else:
        start = _unsearched(study, constraints, effort)
        sets = scored([np.flatnonzero(x).tolist() for x in constraints.is_open.T])
        advance(1 / 2)

    earlier = _orders(sets, start, count, effort, random, advance)
    drawn = [own.draw(earlier[:, v], random) for v, own in enumerate(sets)]
    arrows, has = _arrows(sets, drawn)
    # There is an even number of chains, so even rows come from the even ones.
    gaps = np.abs(has[::2].mean(axis=0) - has[1::2].mean(axis=0))
    return SamplerRun(
        sample=Sample(study.n, arrows, has[:count]),
        constraints=constraints,
        disagreements=dict(zip(arrows, gaps.tolist(), strict=True)),
        crowded=_crowded(constraints, drawn),
    )


def _searched(
    study: Study,
    constraints: Constraints,
    effort: float,
    random: np.random.Generator,
    spread: Spread,
    advance: Advance,
) -> _Start:
    """Search for each group's DAG, which is half of all the work."""
    thousands = min(effort**2, _MOST_THOUSANDS)
    usual = 1 if constraints.is_large else _SEARCHES
    each = ceil(thousands * usual)
    seeds = random.integers(2**63, size=2 * each).tolist()
    found = []
    for dag in spread(partial(searches, study, constraints), seeds):
        found.append(dag)
        advance(1 / 2 / len(seeds))
    groups = [reduce(crossed, found[:each]), reduce(crossed, found[each:])]
    groups.sort(key=lambda dag: sum(dag.scores), reverse=True)
    return _Start(
        dags=[dag.parents for dag in [*groups, *found]],
        # Longer annealing can start hotter, and so crosses more barriers.
        beta=_BETA_AFTER_SEARCH / min(effort, 2),
        cooling=ceil(_COOLING_AFTER_SEARCH * thousands),
    )


def _unsearched(study: Study, constraints: Constraints, effort: float) -> _Start:
    return _Start(
        dags=[constraints.required, constraints.required],
        beta=min(_HOT_ROWS / study.likelihood.sizes.sum(), 0.3),
        cooling=ceil(_COOLING_WITHOUT_SEARCH * effort),
    )


def _trial_dags(
    sets: Sequence[ParentSets], start: _Start, random: np.random.Generator
) -> list[Dag]:
    """Draw a few DAGs with a short run of a few chains.

    The chains weigh all subsets of the candidates, so they find parents that matter
    only together. The searches add one parent at a time, and can miss those.
    """
    times = [
        random_times(start.dags[i % 2], random, late=i < 2) for i in range(_TRIALS)
    ]
    chains = Chains(sets, np.array(times), random)
    for beta in np.geomspace(_BETA_AFTER_SEARCH, 1, _COOLING_AFTER_SEARCH):
        chains.sweep(beta)
    drawn = [own.draw(chains.earlier[:, v], random) for v, own in enumerate(sets)]
    sample = Sample(len(sets), *_arrows(sets, drawn))
    by_node = (sample.parents(i) for i in range(_TRIALS))
    return [[parents[v] for v in range(len(sets))] for parents in by_node]


def _parent_sets(
    study: Study, constraints: Constraints, nodes: Sequence[tuple[int, list[int]]]
) -> Iterator[ParentSets]:
    for v, candidates in nodes:
        required = constraints.required[v]
        yield ParentSets(study, v, required, candidates, constraints.most_parents)


def _orders(
    sets: Sequence[ParentSets],
    start: _Start,
    count: int,
    effort: float,
    random: np.random.Generator,
    advance: Advance,
) -> Ints:
    """Run the chains. Return masks of the earlier candidates at ``[draw, node]``."""
    size = 2 * ceil(_CHAINS * effort / 2)
    times = [
        random_times(start.dags[chain % 2], random, late=chain % 4 < 2)
        for chain in range(size)
    ]
    chains = Chains(sets, np.array(times), random)
    betas = np.geomspace(start.beta, 1, start.cooling)
    draws = ceil(count / size)
    step = 1 / 2 / (len(betas) + _BURN_IN + draws)

    for beta in betas:
        chains.sweep(beta)
        advance(step)
    for _ in range(_BURN_IN):
        for first in 0, 1:  # the even chains and the odd ones stay independent
            chains.replace_stuck(np.arange(first, size, 2))
        chains.sweep()
        advance(step)
    earlier = np.empty((draws, size, len(sets)), dtype=np.intp)
    for draw in earlier:
        chains.sweep()
        draw[:] = chains.earlier
        advance(step)
    return earlier.reshape(-1, len(sets))


def _arrows(
    sets: Sequence[ParentSets], drawn: Sequence[Flags]
) -> tuple[list[tuple[int, int]], Flags]:
    """List the possible arrows in rising order, and flag those of each DAG."""
    columns: dict[tuple[int, int], Flags] = {}
    always = np.ones(len(drawn[0]), dtype=bool)
    for v, (own, flags) in enumerate(zip(sets, drawn, strict=True)):
        columns.update(zip([(u, v) for u in own.candidates], flags.T, strict=True))
        columns.update({(u, v): always for u in own.required})
    arrows = sorted(columns)
    has = np.array([columns[arrow] for arrow in arrows], dtype=bool)
    return arrows, has.reshape(len(arrows), len(always)).T


def _crowded(constraints: Constraints, drawn: list[Flags]) -> list[int]:
    """List the nodes that often have the most parents that are allowed."""
    most = constraints.most_parents
    return [
        v
        for v, flags in enumerate(drawn)
        if constraints.is_open[:, v].sum() > most
        and (flags.sum(axis=1) >= most).mean() >= 0.25
    ]
