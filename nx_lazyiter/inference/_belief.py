"""What the exact and the sampled posterior have in common."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property, reduce
from itertools import count
from numbers import Real
from operator import or_
from typing import Any

from .._boundary.arguments import seconds_of, whole_number
from .._boundary.messages import brief, percent, show
from .._boundary.numbered import DiGraph, Node, Numbered
from .._boundary.roles import role, warn_if_hidden
from .._boundary.seeds import numpy_source
from .._boundary.tables import CaptionedRows, as_html_tables, as_text_tables
from .._kernels.mcmc.max_coverage import best_cover
from .._kernels.mcmc.paths import total_effects
from .._kernels.mcmc.sample import Sample
from .._kernels.support.clock import Clock
from .._kernels.support.masks import bits
from .._kernels.weighing.dataset import Floats
from .._kernels.weighing.diagnostics import Parents
from .._kernels.weighing.statuses import Statuses, statuses_of
from .._kernels.weighing.study import Study
from ..design._costs import Amount, Costs, Prices
from ..design._shown import Words
from ..design.passive import Design
from ._report import Report, paragraph

MOST_SHOWN = 20  # edges


class Belief(ABC):
    """A distribution over DAGs on the nodes of ``graph``."""

    def __init__(self, graph: Numbered, study: Study, report: Report) -> None:
        self._graph = graph
        self._study = study
        self._report = report
        self.findings = report.findings

    def annotated_dag(self) -> DiGraph:
        """Return the best DAG, with what the experiments say about each arrow.

        Returns
        -------
        networkx.DiGraph
            The DAG of ``best_dag``. Each edge ``u -> v`` has these attributes, whose
            values are plain floats and strings:

            - ``probability``: the posterior probability of the arrow.
            - ``status``: ``"confirmed"`` if an experiment moved ``u`` and ``v``
              followed, so that ``u`` is a cause of ``v``, though perhaps not a direct
              one. ``"contradicted"`` if ``v`` did not follow although it should have.
              ``"untested"`` if no experiment on ``u`` could tell, or if several
              disagree. An untested arrow rests on the assumptions of the model.
            - ``slope``, for continuous data only: the posterior mean of the change in
              ``v`` for one unit of ``u``, with the other parents of ``v`` held fixed.
              It is NaN if every table is an experiment on ``v``.

        Examples
        --------
        In a chain, an experiment on the middle node tests the arrow that leaves it.

        >>> import numpy as np
        >>> import nx_lazyiter as nxl
        >>> data, table = np.random.default_rng(0).normal(size=(2, 500, 3))
        >>> data = data.cumsum(axis=1)
        >>> table[:, 1] += 2
        >>> table[:, 2] += table[:, 1]
        >>> D = nxl.sample_posterior(data, [(1, table)], seed=0).annotated_dag()
        >>> list(D.edges(data="status"))
        [(0, 1, 'untested'), (1, 2, 'confirmed')]
        >>> round(D.edges[1, 2]["slope"], 1)
        1.0
        """
        nodes = self._graph.nodes
        arrows = sorted(self._statuses)
        D = self._graph.build(arrows)
        for v, parents in self._best_parents.items():
            edges = [D.edges[nodes[u], nodes[v]] for u in parents]
            for u, edge in zip(parents, edges, strict=True):
                edge["probability"] = self._chance(u, v)
                edge["status"] = self._statuses[u, v]
            if parents and self._study.dataset.model == "gaussian":
                slopes = self._study.slopes(v, parents).mean.tolist()
                for slope, edge in zip(slopes, edges, strict=True):
                    edge["slope"] = slope
        return D

    def descendant_probabilities(self, x: Node) -> dict[Node, float]:
        """Return for each other node the probability that it descends from `x`.

        Parameters
        ----------
        x : node
            The possible cause.

        Returns
        -------
        dict
            The posterior probability that a directed path leads from `x` to each node.
            It is exact for a `Posterior`, and a share of the sample for a
            `SampledPosterior`. It assumes that no common cause is hidden.

        Examples
        --------
        >>> import networkx as nx
        >>> import numpy as np
        >>> import nx_lazyiter as nxl
        >>> data = np.random.default_rng(0).normal(size=(100, 3)).cumsum(axis=1)
        >>> belief = nxl.posterior(nx.path_graph("abc"), data)
        >>> {v: round(p, 2) for v, p in belief.descendant_probabilities("b").items()}
        {'a': 0.67, 'c': 0.67}
        """
        chances = self._descendant_chances(self._graph.number(x))
        found = dict(zip(self._graph.nodes, chances, strict=True))
        del found[x]
        return found

    def effect_samples(self, x: Node, y: Node, *, seed: Any = None) -> Floats:
        """Draw the total effect of `x` on `y` from the posterior distribution.

        Each draw takes a DAG from the posterior, and then its slopes from their
        posterior given that DAG. The draws thus reflect the uncertainty about both.
        They assume linear effects, and that no common cause is hidden.

        Parameters
        ----------
        x, y : node
            The cause and the outcome.
        seed : int, random.Random, numpy generator or None
            The source of randomness.

        Returns
        -------
        numpy.ndarray
            Draws of the change in `y` when an intervention raises `x` by 1, in the
            units of the data. A `Posterior` gives 1,000 draws, and a `SampledPosterior`
            gives one for each of its DAGs. A draw is exactly 0 if `y` does not descend
            from `x` in its DAG. It is NaN if a path leads through a node that is a
            target in every table.

        Raises
        ------
        ValueError
            If the data are discrete, or if `x` and `y` are the same node.

        Examples
        --------
        Observations cannot tell which of two nodes is the cause, so the effect is
        either 0 or about 1.

        >>> import networkx as nx
        >>> import numpy as np
        >>> import nx_lazyiter as nxl
        >>> data = np.random.default_rng(0).normal(size=(500, 2)).cumsum(axis=1)
        >>> belief = nxl.posterior(nx.Graph(["xy"]), data)
        >>> effects = belief.effect_samples("x", "y", seed=0)
        >>> np.quantile(effects, [0.25, 0.75]).round(1)
        array([0., 1.])
        """
        cause, outcome = self._graph.cause_and_outcome(x, y)
        if self._study.dataset.model != "gaussian":
            raise ValueError(
                "effect_samples needs continuous data, since a level has no units. For "
                "the probability that x affects y at all, call "
                "descendant_probabilities(x)."
            )
        random = numpy_source(seed)
        sample = self._sampled(seed=int(random.integers(2**53)))
        return total_effects(sample, cause, outcome, self._study.slopes, random)

    def design(
        self,
        costs: Costs = None,
        budget: Amount | None = 1,
        *,
        candidates: Iterable[Node] | None = None,
        time_limit: float | None = None,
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
        time_limit : float, optional
            The number of seconds after which the search stops, and returns the best
            plan so far. The first call also has to read the whole sample, which can
            take a few seconds for a thousand nodes, and is never cut short.

        Returns
        -------
        Design
            The plan. Its ``bound`` and ``optimal`` refer to the score on the sampled
            DAGs. Of two targets that can replace each other, it has the cheaper, and
            at equal cost the first in node order.

        Examples
        --------
        >>> import networkx as nx
        >>> import numpy as np
        >>> import nx_lazyiter as nxl
        >>> data = np.random.default_rng(0).normal(size=(100, 3)).cumsum(axis=1)
        >>> nxl.posterior(nx.path_graph("abc"), data).design(budget=2).targets
        frozenset({'b'})
        """
        clock = Clock(seconds_of(time_limit))
        graph = self._graph
        allowed = set(graph.candidates(candidates))

        # This is weighted maximum coverage. Each key of the weights is a mask of nodes,
        # and an experiment on any one of them earns the weight. A node that is in no
        # mask earns nothing, so it needs no cost.
        weights = self._weights
        in_some_mask = reduce(or_, weights.keys(), 0)
        allowed.intersection_update(bits(in_some_mask))
        if budget is None:
            budget = math.inf
        prices = Prices(graph, costs, budget, allowed)
        cover = best_cover(weights, prices.cost, prices.budget, clock)
        targets, score, bound, optimal = cover

        names = graph.names(targets)
        warn_if_hidden(graph, names, "Leave it out of candidates=.")
        plan = Design(frozenset(names), prices.total(targets), score, bound, optimal)
        meaning = f"corrects {brief(score)} mistakes on average over the sampled DAGs"
        words = Words(meaning, quantity="mistakes corrected")
        return plan._explained(words, order=tuple(names))

    def __str__(self) -> str:
        """Say what it means, and list the edges."""
        return as_text_tables([self._support(), *self._tables()])

    def _repr_html_(self) -> str:
        return as_html_tables([self._support(), *self._tables()])

    @property
    def _caveat(self) -> str:
        """The title of its picture, if it needs one."""
        if self._report.is_alarming:
            return "In doubt: print the posterior to see why"
        return ""

    @cached_property
    def _weights(self) -> Mapping[int, float]:
        """What `design` covers, which is slow to work out and the same in each call."""
        return self._doubts_by_targets()

    @cached_property
    def _statuses(self) -> Statuses:
        """The status of each arrow of the best DAG."""
        if self._report.statuses is not None:
            return self._report.statuses
        return statuses_of(self._study, self._best_parents)

    def _support(self) -> CaptionedRows:
        """Say how many arrows the experiments have tested, and what to test next."""
        times = Counter(self._statuses.values())
        text = (
            f"Arrows of the best DAG: {times['confirmed']:,} confirmed, "
            f"{times['contradicted']:,} contradicted and {times['untested']:,} "
            "untested by experiments."
        )
        if times["untested"]:
            text += (
                "\nThe probability of an untested arrow assumes that the model is "
                "right, and above all that no common cause is hidden."
            )

        untested = self._untested_by_tail()
        if untested:
            u, arrows = untested.most_common(1)[0]  # ties go to the first node
            was_tried = frozenset([u]) in self._study.targets
            kind = "A stronger" if was_tried else "An"
            text += (
                f"\n{kind} experiment that shifts {self._graph.show([u])} alone would "
                f"test the most untested arrows ({arrows:,})."
            )
        return paragraph(text)

    def _untested_by_tail(self) -> Counter[int]:
        """Count the untested arrows that leave each node that an experiment can set."""
        graph = self._graph
        untested: Counter[int] = Counter()
        for (u, _), status in sorted(self._statuses.items()):
            if status == "untested":
                attributes = graph.G.nodes[graph.nodes[u]]
                if not role(attributes):
                    untested[u] += 1
        return untested

    @property
    @abstractmethod
    def _best_parents(self) -> Parents:
        """The parents of each node in the best DAG."""

    @abstractmethod
    def _chance(self, u: int, v: int) -> float:
        """Return the probability of an arrow of the best DAG."""

    @abstractmethod
    def _descendant_chances(self, x: int) -> list[float]:
        """Return for each node the probability that it descends from x."""

    @abstractmethod
    def _sampled(self, seed: int) -> Sample:
        """Return DAGs from the posterior."""

    @abstractmethod
    def _tables(self) -> list[CaptionedRows]:
        """Return the summary: the report, and then the probabilities."""

    @abstractmethod
    def _doubts_by_targets(self) -> Mapping[int, float]:
        """Add up the weights of the arrows that each mask of targets would settle."""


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
