"""The two discrete ends of an arrow u -> v as 0-1 columns, which can be regressed.

The rows ``inside`` are those of the experiments on u, and the ``usual`` rows are those
that they are compared with.
"""

import numpy as np

from ..support.arcs import Flags, Ints
from .dataset import Floats


def dichotomies(
    u: Ints, v: Ints, *, inside: Flags, usual: Flags, for_shift: bool
) -> tuple[Floats, Floats]:
    """Return for each end whether a row has one of its chosen levels.

    For a shift, the levels of u are those that the experiments made commoner. For a
    slope, it is the one that usually tells most about v. The levels of v are those that
    usually go with them.
    """
    if for_shift or not usual.any():
        x = _is_commoner(u, among=inside, than=usual)
    else:
        x = u == _most_telling_level(u[usual], v[usual])

    # If x is constant in the usual rows, only the experiments show what goes with it.
    if x[usual].all() or not x[usual].any():
        usual = usual | inside
    y = _is_commoner(v, among=usual & x, than=usual & ~x)
    return x.astype(float), y.astype(float)


def _is_commoner(column: Ints, among: Flags, than: Flags) -> Flags:
    """Flag the rows whose level is commoner among some rows than among others."""
    levels = column.max() + 1
    share_here = np.bincount(column[among], minlength=levels) / max(among.sum(), 1)
    share_there = np.bincount(column[than], minlength=levels) / max(than.sum(), 1)
    is_commoner_level = share_here > share_there
    return np.asarray(is_commoner_level[column])


def _most_telling_level(u: Ints, v: Ints) -> int:
    """Return the level of u that adds most to Pearson's chi-squared statistic."""
    # The contingency table is indexed by [level of u, level of v].
    counts = np.zeros((u.max() + 1, v.max() + 1))
    np.add.at(counts, (u, v), 1)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / len(u)
    terms = (counts - expected) ** 2 / np.maximum(expected, 1e-9)
    return int(terms.sum(axis=1).argmax())
