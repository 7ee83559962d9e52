"""What the exact and the sampled posterior have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import count
from numbers import Integral, Real
from operator import or_
from typing import Any

from networkx.utils import create_py_random_state

from .._boundary.arguments import whole_number
from .._boundary.messages import brief, percent, show
from .._boundary.numbered import Node, Numbered
from .._boundary.roles import warn_if_hidden
from .._boundary.tables import Table, as_html_tables, as_text_tables
from .._kernels.mcmc.max_coverage import best_cover
from .._kernels.support.masks import bits
from ..design._costs import Amount, Costs, Prices
from ..design._shown import Words
from ..design.passive import Design
from ._report import Report

MOST_SHOWN = 20  # edges


class Belief(ABC):
    """A distribution over DAGs on the nodes of ``graph``."""

    def __init__(self, graph: Numbered, report: Report) -> None:
        self._graph, self._report, self.findings = graph, report, report.findings

    def design(
        self,
        costs: Costs = None,
        budget: Amount | None = 1,
        *,
        candidates: Iterable[Node] | None = None,
    ) -> Design:
        """Choose the single-node experiments that are expected to fix the most errors.

        The plan is scored on a sample of DAGs from the posterior. Each sampled DAG is
        taken in turn as the true one, and the experiments then reveal some of its
        arrows. A revealed arrow ``u -> v`` contributes the posterior probability of the
        wrong direction, ``v -> u``. The ``score`` of the plan is the sum of these
        contributions, averaged over the sample.

        A `Posterior` uses the sample ``sample_dags(1000, seed=0)``. A
        `SampledPosterior` uses its own sample. Because that sample can be
        overconfident, the method then adds 0.05 to the contribution of an arrow unless
        prior knowledge fixes the direction or an earlier experiment had exactly one end
        of the arrow as a target.

        Parameters
        ----------
        costs : mapping, str or None
            The cost of each candidate, as in `passive_design`. By default each costs 1.
        budget : number or None
            The maximum total cost of the targets, or None for no limit. The plan uses
            the budget for as long as a further target improves the score.
        candidates : iterable of nodes, optional
            The only nodes that may be chosen.

        Returns
        -------
        Design
            The plan. Its ``bound`` and ``optimal`` refer to the score on the sampled
            DAGs.

        Examples
        --------
        >>> import networkx as nx
        >>> import numpy as np
        >>> import nx_lazyiter as nxl
        >>> data = np.random.default_rng(0).normal(size=(100, 3)).cumsum(axis=1)
        >>> nxl.posterior(nx.path_graph("abc"), data, []).design(budget=2).targets
        frozenset({'b'})
        """
        graph, allowed = self._graph, set(self._graph.candidates(candidates))
        weights = self._doubts_by_targets()
        allowed.intersection_update(bits(reduce(or_, weights, 0)))
        prices = Prices(graph, costs, math.inf if budget is None else budget, allowed)
        targets, score, bound, optimal = best_cover(weights, prices.cost, prices.budget)
        names = graph.names(targets)
        warn_if_hidden(graph, names, "Leave it out of candidates=.")
        plan = Design(frozenset(names), prices.total(targets), score, bound, optimal)
        meaning = f"corrects {brief(score)} mistakes on average over the sampled DAGs"
        return plan._explained(Words(meaning, "mistakes corrected"), tuple(names))

    def __str__(self) -> str:
        """Say what it means, and list the edges."""
        return as_text_tables(self._tables())

    def _repr_html_(self) -> str:
        return as_html_tables(self._tables())

    @property
    def _caveat(self) -> str:
        """The title of its picture, if it needs one."""
        return "In doubt: print it to see why" * self._report.is_alarming

    @abstractmethod
    def _tables(self) -> list[Table]:
        """Return the summary: the report, and then the probabilities."""

    @abstractmethod
    def _doubts_by_targets(self) -> Mapping[int, float]:
        """Add up the weights of the arrows that each mask of targets would settle."""


def random_source(seed: Any) -> Any:
    """Return networkx's generator for a seed, which may be an integer of numpy too."""
    return create_py_random_state(int(seed) if isinstance(seed, Integral) else seed)


def draws(k: int | None) -> Iterable[int]:
    """Count to ``k``, or without end."""
    return count() if k is None else range(whole_number("k", k))


def check_threshold(threshold: float) -> None:
    """Refuse anything but a probability."""
    if not isinstance(threshold, Real) or not 0 <= float(threshold) <= 1:
        raise ValueError(f"threshold must be from 0 to 1, not {show(threshold)}.")


def percent_short_of_proof(probability: float) -> str:
    """Never write 100%: a float can round to 1, but data prove no arrow."""
    return percent(min(probability, 0.999))
