"""The BGe score, for linear effects with Gaussian noise.

The columns are standardised. Every node is regressed on the *design* Z, which holds a
column of ones for the mean, and any covariates. The prior has alpha_w = nodes + 2 and
t = 1/2. It gives each coefficient of Z the mean 0, with the weight of alpha_mu rows.
The N rows X of a pool then enter only through

    G = Z'Z + alpha_mu I    and    R = t I + X'X - X'Z G^-1 Z'X,

and a node v with k parents P has the score

    c(N, k, G) - (N + 3 + k) / 2 * log(residual of v on P in R) - log(det R[P, P]) / 2.

See J. Kuipers, G. Moffa and D. Heckerman, "Addendum on the scoring of Gaussian directed
acyclic graphical models", Annals of Statistics, 2014.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from math import hypot, log, log1p, pi
from typing import Any, NamedTuple

import numpy as np

from ..support.arcs import Flags, Ints
from .dataset import Dataset, Floats
from .likelihood import CELLS, Family, Likelihood, Steps, Stepwise
from .scatter import Scatter

_T = 0.5
_MOST_COLUMNS = 64  # of one matrix R, unless a single family has more
_MOST_POOLS = 128  # whose matrix a search keeps at one time


class _Pools(NamedTuple):
    """What some pools contribute to every score, whatever the family."""

    flags: Flags  # [pool, table]
    counts: Floats  # N
    whitening: Floats  # a matrix W for each pool, with W'W = G^-1
    log_det: Floats  # of G / alpha_mu


class Slopes(NamedTuple):
    """The posterior of a node's slopes, which is a multivariate t distribution."""

    mean: Floats
    factor: Floats  # of the scale matrix, which is factor @ factor.T
    freedom: float

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """Return a row of slopes for each draw."""
        # A t variable is a normal one whose variance is itself drawn at random.
        normal = random.standard_normal((count, len(self.mean))) @ self.factor.T
        variance = self.freedom / random.chisquare(self.freedom, (count, 1))
        return self.mean + normal * np.sqrt(variance)


class BGe(Likelihood):
    """The score of a continuous dataset."""

    most_parents = 12

    def __init__(self, dataset: Dataset) -> None:
        super().__init__(dataset)
        self._counts = dataset.counts
        self._units = dataset.units
        self._scatter = Scatter(self._columns, self.sizes)

        # The observations have means of 0. With none, the means are far less sure.
        self._alpha = 1 if self.sizes[0] else 0.01

        # The products are indexed by [table, column of Z, column of Z or of X].
        design = dataset.covariates
        if not dataset.is_centred:
            design = np.column_stack([np.ones(len(design)), design])
        designs = dataset.split(design)
        tables = dataset.split(dataset.values)
        self._ZZ = np.array([Z.T @ Z for Z in designs])
        self._ZX = np.array([Z.T @ X for Z, X in zip(designs, tables, strict=True)])

    def scores(
        self, v: int, parent_sets: Sequence[Sequence[int]], pools: Flags
    ) -> Floats:
        """Take the determinants of all families of one size together."""
        found = np.empty((len(parent_sets), len(pools)))
        pooled = self._prepare(pools)
        for place, by_size in _batches(v, parent_sets):
            R = self._matrices(list(place), pooled)
            for k, members in by_size.items():
                cells_each = len(pools) * (k + 1) ** 2
                step = max(CELLS // cells_each, 1)
                for start in range(0, len(members), step):
                    some = members[start : start + step]

                    # A row lists a family's places in R. Last is v, whose place is 0.
                    at = np.array([[*map(place.get, parent_sets[i]), 0] for i in some])

                    # The blocks are indexed by [pool, family, node, node].
                    blocks = R[:, at[:, :, None], at[:, None, :]]
                    of_family = np.linalg.slogdet(blocks).logabsdet.T
                    of_parents = np.linalg.slogdet(blocks[..., :k, :k]).logabsdet.T

                    # The residual of v is the ratio of those two determinants.
                    log_residual = of_family - of_parents
                    found[some] = _score(pooled, k, log_residual, of_parents)
        return found

    def subset_scores(
        self,
        v: int,
        required: list[int],
        candidates: list[int],
        masks: Ints,
        pools: Flags,
    ) -> Floats:
        """Decide on one node after another, by Schur complements.

        Invariant: ``R[:, :, mask]`` is the matrix of the nodes that are still to come,
        given those that the mask has taken. ``log_det[mask]`` belongs to the latter.
        """
        pooled = self._prepare(pools)
        whole = self._matrices([*required, *candidates, v], pooled)
        R = whole.T[:, :, None]  # [node, node, mask, pool], with only the empty mask
        log_det = np.zeros((1, len(pools)))  # [mask, pool]
        for i in range(len(required) + len(candidates)):
            pivot = np.maximum(R[0, 0], _T)  # only rounding can make it less than t
            R_if_left = R[1:, 1:]
            R_if_taken = R_if_left - R[1:, :1] * (R[:1, 1:] / pivot)
            log_det_if_taken = log_det + np.log(pivot)
            if i < len(required):
                R = R_if_taken
                log_det = log_det_if_taken
            else:
                # The masks double, and this candidate is their new highest bit.
                R = np.concatenate([R_if_left, R_if_taken], axis=2)
                log_det = np.vstack([log_det, log_det_if_taken])

        # Only v is left, so each matrix has shrunk to the residual of v.
        k = len(required) + np.bitwise_count(masks).astype(int)[:, None]
        log_residual = np.log(np.maximum(R[0, 0, masks], _T))
        return _score(pooled, k, log_residual, log_det[masks])

    def gains(self, families: Sequence[Family], pool: Flags) -> Iterator[Floats]:
        """Fetch the rows of R for many families in one product, which is quicker."""
        R = self._whole_matrix(pool)
        step = max(CELLS // self.n // 4, 1)
        for start in range(0, len(families), step):
            some = families[start : start + step]
            wanted = sorted({u for v, parents in some for u in (v, *parents)})
            rows = R.rows(wanted)
            for v, parents in some:
                nodes = [*parents, v]
                own_rows = rows[np.searchsorted(wanted, nodes)]
                yield R.steps(nodes, own_rows).gains

    def stepwise(self) -> Stepwise:
        """Keep the rows of R that the search has used last."""

        @lru_cache(maxsize=_MOST_POOLS)
        def matrix(pool: bytes) -> _Matrix:
            return self._whole_matrix(np.frombuffer(pool, dtype=bool))

        @lru_cache(maxsize=2 * CELLS // self.n)
        def row(pool: bytes, u: int) -> Floats:
            return np.asarray(matrix(pool).rows([u])[0])

        def steps(v: int, parents: Sequence[int], pool: Flags) -> Steps:
            key = pool.tobytes()  # since an array cannot be the key of a cache
            nodes = [*parents, v]
            R = matrix(key)
            rows = np.array([row(key, u) for u in nodes])
            return R.steps(nodes, rows)

        return steps

    def _whole_matrix(self, pool: Flags) -> "_Matrix":
        pooled = self._prepare(pool[None])
        (fitted,) = pooled.whitening @ _sums(pooled.flags, self._ZX)
        return _Matrix(self._scatter, pooled, fitted)

    def slopes(self, v: int, parents: Sequence[int], pool: Flags) -> Slopes:
        """Return the posterior of a node's slopes, in the caller's units.

        They are NaN if the pool has no rows, since the prior alone says nothing.
        """
        pooled = self._prepare(pool[None])
        (R,) = self._matrices([v, *parents], pooled)
        among_parents = R[1:, 1:]
        with_parents = R[1:, 0]
        mean = np.linalg.solve(among_parents, with_parents)
        residual = max(R[0, 0] - mean @ with_parents, _T)
        freedom = pooled.counts[0] + 3 + len(parents)

        # The scale matrix is the inverse of R[P, P], times residual / freedom.
        factor = np.linalg.inv(np.linalg.cholesky(among_parents)).T
        factor *= np.sqrt(residual / freedom)

        units = self._units[v] / self._units[list(parents)]
        if not pooled.counts[0]:
            units[:] = np.nan
        return Slopes(mean * units, factor * units[:, None], freedom)

    def shifts(self, v: int, parents: Sequence[int], references: Flags) -> Floats:
        """Return for each experiment the z-score of its rows' mean residual.

        The node is regressed on its parents in that experiment's reference pool. The
        dataset must not be centred, so that the design begins with its column of ones.
        """
        nodes = [v, *parents]
        sizes = self.sizes[1:]
        pooled = self._prepare(references)
        R = self._matrices(nodes, pooled)  # [experiment, node, node]
        among_parents = R[:, 1:, 1:]
        with_parents = R[:, 1:, 0]

        # How far each mean is from the one that the design predicts. In the subscripts,
        # e is an experiment, i and j are columns of the design, and k is a node.
        means = self._ZX[1:, 0, nodes] / sizes[:, None]
        mean_design = self._ZZ[1:, 0] / sizes[:, None]
        whitened = np.einsum("eij,ej->ei", pooled.whitening, mean_design)
        predicted = np.einsum("ei,eik->ek", whitened, self._fitted(nodes, pooled))
        moved = means - predicted
        own_move = moved[:, 0]
        parents_moves = moved[:, 1:]  # [experiment, parent]

        # How much of the node's own move its parents leave unexplained. The second
        # right-hand side is for the leverage below.
        right_sides = np.dstack([with_parents, parents_moves])
        solved = np.linalg.solve(among_parents, right_sides)
        slopes = solved[..., 0]
        unexplained = own_move - (slopes * parents_moves).sum(axis=1)

        # Its variance comes from the noise in the experiment's own mean, and from the
        # error of the regression, which grows with the leverage of the mean row.
        residual = np.maximum(R[:, 0, 0] - (slopes * with_parents).sum(axis=1), _T)
        noise = residual / np.maximum(pooled.counts - len(nodes), 1e-9)
        leverage = np.abs((solved[..., 1] * parents_moves).sum(axis=1))
        leverage += (whitened**2).sum(axis=1)
        return np.asarray(unexplained / np.sqrt(noise * (1 / sizes + leverage)))

    def _prepare(self, pools: Flags) -> _Pools:
        width = self._ZZ.shape[-1]
        G = _sums(pools, self._ZZ) + self._alpha * np.eye(width)

        # If G = LL', then W is the inverse of L, and det G is the product of the
        # squares on the diagonal of L.
        factor = np.linalg.cholesky(G)
        pivots = np.diagonal(factor, axis1=1, axis2=2) ** 2
        log_det = np.log(pivots / self._alpha).sum(axis=1)
        counts = pools @ self._counts
        whitening = np.linalg.inv(factor)
        return _Pools(pools, counts, whitening, log_det)

    def _fitted(self, nodes: list[int], pools: _Pools) -> Floats:
        """Return for each pool F = W Z'X, so that the design explains F'F of X'X."""
        return pools.whitening @ _sums(pools.flags, self._ZX[:, :, nodes])

    def _matrices(self, nodes: list[int], pools: _Pools) -> Floats:
        """Return R on some nodes, at ``[pool, node, node]``."""
        products = self._scatter.blocks(nodes)
        fitted = self._fitted(nodes, pools)
        R = _sums(pools.flags, products) - fitted.mT @ fitted
        return np.asarray(R + _T * np.eye(len(nodes)))


class _Matrix:
    """The matrix R of one pool, whose rows are computed when they are needed."""

    def __init__(self, scatter: Scatter, pool: _Pools, fitted: Floats) -> None:
        from scipy.linalg import lapack  # slow to import, so only on demand

        self._lapack = lapack  # numpy's wrappers take far longer on tiny matrices
        self._scatter = scatter
        self._flags = pool.flags[0]
        self._count = float(pool.counts[0])
        self._fitted = fitted  # W Z'X, at [column of Z, node]
        self._diagonal = _T + scatter.diagonal(self._flags) - (fitted**2).sum(axis=0)

        # A residual is less only through rounding. An array is quicker than a scalar.
        self._floor = np.full(len(self._diagonal), _T)

        def constant(k: int) -> float:
            """Return the term c(N, k, G) of the score."""
            return float(_score(pool, k, log_residual=0, log_det=0)[0])

        self._constant = cache(constant)

    def rows(self, nodes: list[int]) -> Floats:
        """Return some whole rows of R."""
        rows = self._scatter.rows(nodes, self._flags)
        rows -= self._fitted[:, nodes].T @ self._fitted
        rows[range(len(nodes)), nodes] += _T  # where they cross the diagonal
        return rows

    def steps(self, nodes: list[int], rows: Floats) -> Steps:
        """Return the steps of the last node, whose parents are the other nodes.

        ``rows`` holds the whole row of R for each of the ``nodes``.
        """
        k = len(nodes) - 1
        inverse = self._inverse_factor(rows.take(nodes, axis=1))

        # A node's pivot is its residual on the nodes before it, and the diagonal holds
        # 1 / sqrt(pivot). The pivots of the parents multiply to det R[P, P].
        *log_pivots, log_residual = [-2 * log(x) for x in inverse.diagonal().tolist()]
        power = (self._count + 3 + k) / 2
        score = self._constant(k) - power * log_residual - sum(log_pivots) / 2

        # What each node of the family explains of every column, after those before it.
        # That gives each column's residual before and after the last node is added.
        explained = inverse @ rows  # [node of the family, any node]
        by_parents = np.einsum("ij,ij->j", explained[:k], explained[:k])
        before = np.maximum(self._diagonal - by_parents, self._floor)
        after = np.maximum(before - explained[k] ** 2, self._floor)

        # By score equivalence, u adds to the node's score what the node adds to u's.
        gains = power * np.log(before) - (power + 0.5) * np.log(after)
        gains += self._constant(k + 1) - self._constant(k) - log_residual / 2

        # The columns of the inverse tell what is lost with each parent. Without it, the
        # residual grows by the factor 1 + (own / length)^2, and det R[P, P] changes by
        # the factor length^2.
        if k:
            saved = self._constant(k - 1) - self._constant(k) + log_residual / 2
            for u, column in zip(nodes[:k], inverse.T[:k].tolist(), strict=True):
                own = column.pop()
                length = hypot(*column)
                loss = (power - 0.5) * log1p((own / length) ** 2)
                gains[u] = saved - loss - log(length)
        return Steps(score, gains)

    def _inverse_factor(self, block: Floats) -> Floats:
        """Return the inverse of the lower Cholesky factor of a square part of R."""
        factor, failed = self._lapack.dpotrf(block, lower=True)
        nudge = 1e-15
        while failed:  # rounding has made it singular
            nudged = block + np.diag(nudge * np.abs(block).max(axis=0) + _T)
            factor, failed = self._lapack.dpotrf(nudged, lower=True)
            nudge *= 10
        inverse, _ = self._lapack.dtrtri(factor, lower=True)
        return np.asarray(inverse)


def _sums(pools: Flags, matrices: Floats) -> Floats:
    """Add up for each pool the matrices of its tables."""
    tables, height, width = matrices.shape
    totals = pools @ matrices.reshape(tables, height * width)
    return np.asarray(totals.reshape(len(pools), height, width))


def _score(pools: _Pools, k: Any, log_residual: Any, log_det: Any) -> Floats:
    """Apply the formula of this module's docstring. The last axis is the pool."""
    from scipy.special import gammaln  # slow to import, so only on demand

    power = (pools.counts + 3 + k) / 2
    constant = gammaln(power) - gammaln((3 + k) / 2)
    constant -= (pools.counts * log(pi) + pools.log_det - (3 + 2 * k) * log(_T)) / 2
    return np.asarray(constant - power * log_residual - log_det / 2)


def _batches(
    v: int, parent_sets: Sequence[Sequence[int]]
) -> Iterator[tuple[dict[int, int], dict[int, list[int]]]]:
    """Split the parent sets into runs on few columns, since a hub has too many for R.

    Yield each column's place in the run, with v first, and the sets' numbers by size.
    """
    columns = {v}
    by_size = defaultdict[int, list[int]](list)
    for i, parents in enumerate(parent_sets):
        columns.update(parents)
        by_size[len(parents)].append(i)
        if len(columns) > _MOST_COLUMNS or i == len(parent_sets) - 1:
            in_order = [v, *sorted(columns - {v})]
            place = {u: j for j, u in enumerate(in_order)}
            yield place, by_size
            columns = {v}
            by_size = defaultdict(list)
