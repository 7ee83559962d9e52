"""Descendants and total effects in every DAG of a sample.

The DAGs are laid side by side as one large graph, in which node v of DAG i has the
number i * n + v. One search, or one linear system, then serves them all.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from ..support.arcs import Flags, Ints
from ..weighing.bge import Slopes
from ..weighing.dataset import Floats
from .sample import Sample


def descendants(sample: Sample, x: int) -> Flags:
    """Flag at ``[DAG, node]`` the node x and its descendants."""
    tails, heads = _side_by_side(sample)
    is_reached = _reached(sample, tails, heads, x)
    return is_reached.reshape(len(sample), sample.n)


def total_effects(
    sample: Sample,
    x: int,
    y: int,
    slopes_of: Callable[[int, list[int]], Slopes],
    random: np.random.Generator,
) -> Floats:
    """Draw for each DAG the total effect of x on y, given the posterior of its slopes.

    The effect is the sum, over the directed paths, of the product of their slopes
    (S. Wright, "The method of path coefficients", Annals of Mathematical Statistics,
    1934). It is exactly 0 in a DAG with no such path.
    """
    from scipy import sparse  # slow to import, so only on demand

    tails, heads = _side_by_side(sample)
    is_below_x = _reached(sample, tails, heads, x)
    is_above_y = _reached(sample, heads, tails, y)  # against the arrows
    is_on_path = is_below_x & is_above_y

    # A slope depends on all the parents of its head, on a path or not.
    is_into_x = heads % sample.n == x
    is_needed = is_on_path[heads] & ~is_into_x
    tails = tails[is_needed]
    heads = heads[is_needed]
    slopes = _draw_slopes(sample.n, tails, heads, slopes_of, random)

    # A slope is NaN if no rows speak for its head. Then the DAG's effect is unknown.
    is_unknown = np.zeros(len(sample), dtype=bool)
    heads_without_rows = heads[np.isnan(slopes)]
    is_unknown[heads_without_rows // sample.n] = True

    size = len(sample) * sample.n
    effects = np.zeros(size)
    if is_on_path.any():
        # x is pushed by 1, and each later node on a path moves by the sum of
        # slope * move over its parents. With the slopes B at [head, tail], that is the
        # linear system (I - B) moves = push.
        nodes = np.flatnonzero(is_on_path)
        entries = np.nan_to_num(slopes)
        B: Any = sparse.csr_array((entries, (heads, tails)), shape=(size, size))
        system = sparse.eye_array(len(nodes)) - B[nodes][:, nodes]
        push = (nodes % sample.n == x).astype(float)
        effects[nodes] = sparse.linalg.spsolve(system.tocsc(), push)
    effects_on_y = effects[y :: sample.n]
    return np.where(is_unknown, np.nan, effects_on_y)


def _draw_slopes(
    n: int,
    tails: Ints,
    heads: Ints,
    slopes_of: Callable[[int, list[int]], Slopes],
    random: np.random.Generator,
) -> Floats:
    """Draw a slope for each arrow. Equal families share one posterior."""
    arrows_into = defaultdict[int, list[int]](list)
    for arrow, head in enumerate(heads.tolist()):
        arrows_into[head].append(arrow)

    # A family is a node and then its parents, by their numbers within one DAG.
    parent_of = (tails % n).tolist()
    copies_of = defaultdict[tuple[int, ...], list[list[int]]](list)
    for head, arrows in arrows_into.items():
        parents = [parent_of[arrow] for arrow in arrows]
        family = (head % n, *parents)
        copies_of[family].append(arrows)

    # The arrows of a family's copies, and the draws for them, are at [copy, parent].
    slopes = np.empty(len(tails))
    for (v, *parents), copies in copies_of.items():
        posterior = slopes_of(v, parents)
        slopes[np.array(copies)] = posterior.draw(len(copies), random)
    return slopes


def _side_by_side(sample: Sample) -> tuple[Ints, Ints]:
    """Return the tails and the heads of the large graph."""
    dags, tails, heads = sample.all_arrows()
    offsets = dags * sample.n
    return offsets + tails, offsets + heads


def _reached(sample: Sample, tails: Ints, heads: Ints, start: int) -> Flags:
    """Flag the nodes that some arcs lead to from the copies of ``start``."""
    from scipy import sparse  # slow to import, so only on demand

    size = len(sample) * sample.n
    ends = tails.astype(np.int32), heads.astype(np.int32)  # as csgraph requires
    arcs = sparse.csr_array((np.ones(len(tails)), ends), shape=(size, size))

    # One search starts from all the copies at once. No arc joins two of the DAGs.
    copies = np.arange(start, size, sample.n)
    distances = sparse.csgraph.dijkstra(arcs, indices=copies, min_only=True)
    return np.asarray(np.isfinite(distances))
