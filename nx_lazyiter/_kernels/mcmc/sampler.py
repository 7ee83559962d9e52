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
    effort = sqrt(max(count / 1000, 1))  # there are this many times the usual chains

    def scored(candidates_of: list[list[int]]) -> list[ParentSets]:
        job = partial(_parent_sets, study, constraints)
        nodes = list(enumerate(candidates_of))
        return list(spread(job, nodes))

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
        possible_parents = [
            np.flatnonzero(is_open).tolist() for is_open in constraints.is_open.T
        ]
        sets = scored(possible_parents)
        advance(1 / 2)  # the share of the work that a search would have been

    # Given an order, the nodes draw their parents independently of one another.
    earlier = _orders(sets, start, count, effort, random, advance)
    drawn = [own.draw(earlier[:, v], random) for v, own in enumerate(sets)]
    arrows, has = _arrows(sets, drawn)

    # There is an even number of chains, so even rows come from the even ones.
    even_chances = has[::2].mean(axis=0)
    odd_chances = has[1::2].mean(axis=0)
    gaps = np.abs(even_chances - odd_chances)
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
    thousands = min(effort**2, _MOST_THOUSANDS)  # of samples
    per_thousand = 1 if constraints.is_large else _SEARCHES
    per_group = ceil(thousands * per_thousand)
    seeds = random.integers(2**63, size=2 * per_group).tolist()
    job = partial(searches, study, constraints)
    found = []
    for dag in spread(job, seeds):
        found.append(dag)
        advance(1 / 2 / len(seeds))

    # Each group crosses its own DAGs into one, and the better group comes first.
    groups = [reduce(crossed, found[:per_group]), reduce(crossed, found[per_group:])]
    groups.sort(key=lambda dag: sum(dag.scores), reverse=True)
    return _Start(
        dags=[dag.parents for dag in [*groups, *found]],
        # Longer annealing can start hotter, and so crosses more barriers.
        beta=_BETA_AFTER_SEARCH / min(effort, 2),
        cooling=ceil(_COOLING_AFTER_SEARCH * thousands),
    )


def _unsearched(study: Study, constraints: Constraints, effort: float) -> _Start:
    """Start both groups from the required arrows alone."""
    row_count = study.likelihood.sizes.sum()
    return _Start(
        dags=[constraints.required, constraints.required],
        beta=min(_HOT_ROWS / row_count, 0.3),
        cooling=ceil(_COOLING_WITHOUT_SEARCH * effort),
    )


def _trial_dags(
    sets: Sequence[ParentSets], start: _Start, random: np.random.Generator
) -> list[Dag]:
    """Draw a few DAGs with a short run of a few chains.

    The chains weigh all subsets of the candidates, so they find parents that matter
    only together. The searches add one parent at a time, and can miss those.
    """
    chains = _chains(sets, start, _TRIALS, random)
    for beta in np.geomspace(_BETA_AFTER_SEARCH, 1, _COOLING_AFTER_SEARCH):
        chains.sweep(beta)
    drawn = [own.draw(chains.earlier[:, v], random) for v, own in enumerate(sets)]
    arrows, has = _arrows(sets, drawn)
    sample = Sample(len(sets), arrows, has)

    dags: list[Dag] = []
    for i in range(_TRIALS):
        parents = sample.parents(i)
        dags.append([parents[v] for v in range(sample.n)])
    return dags


def _chains(
    sets: Sequence[ParentSets], start: _Start, size: int, random: np.random.Generator
) -> Chains:
    """Start ``size`` chains, each from a random topological order of its group's DAG.

    The groups take turns. Within a group, late and early orders take turns.
    """
    times = []
    for chain in range(size):
        place_in_group, group = divmod(chain, 2)
        is_late = place_in_group % 2 == 0
        times.append(random_times(start.dags[group], random, late=is_late))
    return Chains(sets, np.array(times), random)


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
    size = 2 * ceil(_CHAINS * effort / 2)  # even, so that the groups are equal
    chains = _chains(sets, start, size, random)
    betas = np.geomspace(start.beta, 1, start.cooling)
    draws = ceil(count / size)  # from each chain
    sweeps = len(betas) + _BURN_IN + draws
    step = 1 / 2 / sweeps  # the sweeps share the second half of the work

    for beta in betas:
        chains.sweep(beta)
        advance(step)

    for _ in range(_BURN_IN):
        for first in (0, 1):  # the even chains and the odd ones stay independent
            group = np.arange(first, size, 2)
            chains.replace_stuck(group)
        chains.sweep()
        advance(step)

    earlier = np.empty((draws, size, len(sets)), dtype=np.intp)  # [sweep, chain, node]
    for draw in earlier:
        chains.sweep()
        draw[:] = chains.earlier
        advance(step)
    return earlier.reshape(-1, len(sets))


def _arrows(
    sets: Sequence[ParentSets], drawn: Sequence[Flags]
) -> tuple[list[tuple[int, int]], Flags]:
    """List the possible arrows in rising order, and flag them at ``[DAG, arrow]``.

    ``drawn[v]`` flags the parents of v at ``[DAG, candidate]``.
    """
    count = len(drawn[0])
    always = np.ones(count, dtype=bool)
    columns: dict[tuple[int, int], Flags] = {}
    for v, (own, flags) in enumerate(zip(sets, drawn, strict=True)):
        for u, column in zip(own.candidates, flags.T, strict=True):
            columns[u, v] = column
        for u in own.required:
            columns[u, v] = always
    arrows = sorted(columns)
    by_arrow = np.array([columns[arrow] for arrow in arrows], dtype=bool)
    by_arrow = by_arrow.reshape(len(arrows), count)  # two axes, even with no arrow
    return arrows, by_arrow.T


def _crowded(constraints: Constraints, drawn: list[Flags]) -> list[int]:
    """List the nodes that often have the most parents that are allowed."""
    most = constraints.most_parents
    crowded = []
    for v, flags in enumerate(drawn):
        could_have_more = constraints.is_open[:, v].sum() > most
        if could_have_more:
            is_full = flags.sum(axis=1) >= most  # in each DAG
            if is_full.mean() >= 0.25:
                crowded.append(v)
    return crowded
