"""Tables of measurements, each with the targets of its experiment."""

from collections.abc import Sequence
from math import comb, log
from typing import Any, NamedTuple

import numpy as np

from ..support.masks import Nodes, bits
from .likelihoods import Discrete, Gaussian, Likelihood
from .passes import Factor

_MARGIN = 3  # on the log Bayes factor of a misfit, beyond the log of the pairs tried


class Misfit(NamedTuple):
    """Two nodes, and the log Bayes factor for an edge between them."""

    nodes: tuple[int, int]
    evidence: float


class Study:
    """Each table has a column for each node. With no ``levels``, they are Gaussian.

    An experiment cuts its targets off from their parents or, if ``soft``, gives them a
    new way to depend on them. If ``centred``, each table has had its means taken off.
    """

    def __init__(
        self,
        tables: Sequence[tuple[Nodes, Any]],
        levels: Any,
        soft: bool,
        centred: bool,
    ) -> None:
        self._tables, self._levels = tables, levels
        self._soft, self._centred = soft, centred
        self.targets = frozenset[int]().union(*(targets for targets, _ in tables))

    def factor(self, v: int, certain: list[int], possible: dict[int, int]) -> Factor:
        """Return how a target's parents change a DAG's weight, as a function.

        Its parents are the ``certain`` ones, and some of the values of ``possible``,
        which the function takes as a mask of their keys. If all rows were observations,
        every DAG would score the same. So the weight is counted from there.
        """
        columns = [v, *certain, *possible.values()]
        place = {u: i for i, u in enumerate(possible, 1 + len(certain))}
        hit = [[rows] for targets, rows in self._tables if v in targets and self._soft]
        pooled = self._likelihood([rows for _, rows in self._tables], columns)
        own = [self._likelihood(x, columns) for x in (self._sparing(v), *hit)]

        def factor(mask: int) -> float:
            parents = [*range(1, 1 + len(certain)), *(place[u] for u in bits(mask))]
            return sum([x.score(0, parents) for x in own]) - pooled.score(0, parents)

        return factor

    def misfit(self, parents: dict[int, list[int]]) -> Misfit | None:
        """Find the edge whose absence from a DAG the rows speak against most, if any.

        The nodes of the DAG are in topological order.
        """
        n = len(parents)
        below = {v: 1 << v for v in parents}  # to point at v from these makes a cycle
        for v in reversed(parents):
            for u in parents[v]:
                below[u] |= below[v]
        worst = Misfit((0, 0), log(comb(n, 2) or 1) + _MARGIN)
        plain = [v for v in parents if v not in self.targets]
        for nodes in filter(None, [plain, *([v] for v in sorted(self.targets))]):
            likelihood = self._likelihood(self._sparing(nodes[0]), slice(None))
            families = [(v, parents[v]) for v in nodes]
            for v, gains in zip(nodes, likelihood.gains(families), strict=True):
                for u in np.flatnonzero(gains > worst.evidence).tolist():
                    is_new = u not in parents[v] and not below[v] >> u & 1
                    if is_new and gains[u] > worst.evidence:
                        worst = Misfit((min(u, v), max(u, v)), float(gains[u]))
        return worst if worst.nodes != (0, 0) else None

    def _sparing(self, v: int) -> list[Any]:
        """List the tables in which a node follows its usual mechanism."""
        return [rows for targets, rows in self._tables if v not in targets]

    def _likelihood(self, tables: list[Any], columns: Any) -> Likelihood:
        rows = np.vstack([table[:, columns] for table in tables])
        if self._levels is None:
            return Gaussian(rows, len(tables) if self._centred else 0)
        return Discrete(rows, self._levels[columns])
