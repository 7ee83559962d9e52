"""The BDeu score, for columns of levels, with an equivalent sample size of 1.

Some columns have q combinations of levels. Each gets the prior count 1/q, and one that
occurs m times adds log Gamma(1/q + m) - log Gamma(1/q) to their marginal likelihood.
Any covariates are further parents of every node.

See D. Heckerman, D. Geiger and D. M. Chickering, "Learning Bayesian networks: the
combination of knowledge and statistical data", Machine Learning, 1995.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..support.arcs import Flags, Ints
from ..support.memo import ByteMemo
from .dataset import Dataset, Floats
from .likelihood import CELLS, Family, Likelihood

_FEW_COMBINATIONS = 100  # of levels, which are allowed however few the rows
_BYTES_EACH = 600  # of a remembered marginal likelihood, beside its numbers


class _Strata(NamedTuple):
    """The rows, grouped by their levels in some columns."""

    of_row: Ints  # the number of each row's stratum
    size: int  # at most the number of rows, so that counting stays linear
    prior: float  # 1/q

    def split(self, column: Ints, levels: int) -> "_Strata":
        """Take one more column into account."""
        # The new level is one more digit of the stratum's number.
        of_row = self.of_row * levels + column
        size = self.size * levels
        if size > len(of_row):  # so number only the strata that occur
            kept, of_row = np.unique(of_row, return_inverse=True)
            size = len(kept)
        prior = max(self.prior / levels, 1e-290)  # which must not underflow to 0
        return _Strata(of_row, size, prior)


class BDeu(Likelihood):
    """The levels of a column are the numbers from 0 to its largest."""

    most_parents = 4

    def __init__(self, dataset: Dataset) -> None:
        super().__init__(dataset)
        self._levels = dataset.values.max(axis=0, initial=0) + 1
        self._log_levels = np.log(self._levels)

        # A group is the rows that have the same labels in all the covariates.
        self._group_of_row = np.zeros(len(dataset.values), dtype=np.intp)
        if dataset.has_covariates:
            labels = np.packbits(dataset.covariates > 0, axis=1)
            _, groups = np.unique(labels, axis=0, return_inverse=True)
            self._group_of_row = groups.ravel()
        self._groups = int(self._group_of_row.max(initial=0)) + 1

        # From some pools and a set of columns, to its marginal likelihood in each pool.
        self._marginals = ByteMemo[tuple[bytes, frozenset[int]], Floats]()

    def scores(
        self, v: int, parent_sets: Sequence[Sequence[int]], pools: Flags
    ) -> Floats:
        """Count each set of columns once, though it is in many families."""
        which_pools = pools.tobytes()
        found = np.empty((len(parent_sets), len(pools)))

        # Invariant: stack[i] groups the rows by path[:i]. Sets often begin alike.
        path: list[int] = []
        stack = [_Strata(self._group_of_row, self._groups, 1 / self._groups)]

        def marginal(nodes: Sequence[int]) -> Floats:
            key = which_pools, frozenset(nodes)
            known = self._marginals.get(key)
            if known is None:
                # Go back to the longest common beginning, and split by the other nodes.
                while path != list(nodes[: len(path)]):
                    path.pop()
                    stack.pop()
                for u in nodes[len(path) :]:
                    finer = stack[-1].split(self._columns[u], int(self._levels[u]))
                    path.append(u)
                    stack.append(finer)
                known = self._marginal(stack[-1], pools)
                self._marginals.keep(key, known, weight=_BYTES_EACH + known.nbytes)
            return known

        for i, parents in enumerate(parent_sets):
            of_parents = marginal(parents)
            of_family = marginal([*parents, v])
            found[i] = of_family - of_parents
        return found

    def scorable(
        self, required: list[int], candidates: list[int], masks: Ints, pool: Flags
    ) -> Ints:
        """Keep the parent sets whose combinations of levels the rows can fill.

        With far more, each row has a combination to itself, and BDeu then prefers those
        parents to none, even for pure noise.
        """
        positions = np.arange(len(candidates))
        is_taken = (masks[:, None] >> positions) & 1  # [mask, candidate]
        log_combinations = is_taken @ self._log_levels[candidates]
        has_enough_rows = log_combinations < self._log_room(required, pool)

        # The required parents alone are always allowed.
        return np.asarray(masks[has_enough_rows | (masks == 0)])

    def with_room(self, parents: list[int], further: Ints, pool: Flags) -> Ints:
        """Apply the rule of `scorable` to every further parent."""
        has_room = self._log_levels[further] < self._log_room(parents, pool)
        return np.asarray(further[has_room])

    def _log_room(self, parents: list[int], pool: Flags) -> float:
        """Return the log of the factor by which the combinations may still grow."""
        row_count = int(pool @ self.sizes)
        most = max(row_count, _FEW_COMBINATIONS)
        taken = self._log_levels[parents].sum() + np.log(self._groups)

        # The half lets exactly the most combinations pass, whatever the rounding.
        return float(np.log(most + 0.5) - taken)

    def gains(self, families: Sequence[Family], pool: Flags) -> Iterator[Floats]:
        """Use score equivalence: u adds to v's score what v adds to u's."""
        is_pooled = pool[self._table_of_row]
        X = self._columns if pool.all() else self._columns.compress(is_pooled, axis=1)
        group_of_row = self._group_of_row[is_pooled]
        for v, parents in families:
            without = _Strata(group_of_row, self._groups, 1 / self._groups)
            for u in parents:
                without = without.split(X[u], int(self._levels[u]))
            with_v = without.split(X[v], int(self._levels[v]))
            yield self._score_of_all(X, with_v) - self._score_of_all(X, without)

    def _marginal(self, strata: _Strata, pools: Flags) -> Floats:
        """Return for each pool the log marginal likelihood of the rows' strata."""
        # Each pair of a table and a stratum has a number, so one count covers them all.
        cells = self._table_of_row * strata.size + strata.of_row
        counts = np.bincount(cells, minlength=len(self.sizes) * strata.size)
        by_table = counts.reshape(-1, strata.size)  # [table, stratum]
        pooled = pools @ by_table.astype(float)  # [pool, stratum]
        return np.asarray(_log_rising(strata.prior, pooled).sum(axis=1))

    def _score_of_all(self, X: Ints, strata: _Strata) -> Floats:
        """Score every node within these strata, many columns at a time.

        ``X`` is indexed by ``[node, row]``.
        """
        of_row, size, prior = strata
        width = size * int(self._levels.max())  # the cells of one column
        step = max(CELLS // max(width, len(of_row), 1), 1)
        found = []
        for start in range(0, self.n, step):
            levels = self._levels[start : start + step]

            # A cell's number stands for a column, a level of it, and a stratum.
            cells = X[start : start + step] * size + of_row
            cells += np.arange(len(levels))[:, None] * width
            if width > 8 * len(of_row):  # nearly all cells are empty
                seen, counts = np.unique(cells, return_counts=True)
            else:
                counts = np.bincount(cells.ravel())
                seen = np.flatnonzero(counts)
                counts = counts[seen]

            # An empty cell adds 0, so each column sums over the cells that were seen.
            column = seen // width
            terms = _log_rising(prior / levels[column], counts)
            found.append(np.bincount(column, weights=terms, minlength=len(levels)))
        of_parents = _log_rising(prior, np.bincount(of_row)).sum()
        return np.asarray(np.concatenate(found) - of_parents)


def _log_rising(start: Any, steps: Any) -> Any:
    """Return the logarithm of the rising factorial, with so many factors."""
    from scipy.special import gammaln  # slow to import, so only on demand

    return gammaln(start + steps) - gammaln(start)
