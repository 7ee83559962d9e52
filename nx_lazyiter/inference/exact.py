"""What the measurements from some experiments say about the DAGs of a class."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from math import prod
from typing import Any

from .._boundary.checked import Checked
from .._boundary.messages import show
from .._boundary.numbered import DiGraph, Graph, Node, Numbered
from .._boundary.tables import Table
from .._data.measurements import Model, study_of
from .._data.tables import tables_of
from .._kernels.mcmc.settling import settling_targets
from .._kernels.orienting.chains import parents_along
from .._kernels.weighing.passes import WeighedClass
from .._kernels.weighing.study import Intervention, Study
from ..meek import meek_closure
from ._belief import (
    MOST_SHOWN,
    Belief,
    check_threshold,
    draws,
    percent_short_of_proof,
    random_source,
)
from ._components import best_parents, refuse_if_too_large, weighed
from ._report import Report, checked

__all__ = ["Posterior", "posterior"]

_DESIGN_SAMPLES = 1000


class Posterior(Belief):
    """The probability of each DAG of a class, given the measurements.

    It comes from `posterior`. Printed, or in a notebook, it says what it means. It is a
    result to look at, not storage: to keep it, save the graph and the tables.

    Attributes
    ----------
    findings : tuple of Finding
        The ways in which the data contradict the best DAG or an experiment, strongest
        first. Read them before you trust the probabilities.
    misfit : tuple of two nodes, or None
        The nodes of the strongest finding of a missing edge.

    See Also
    --------
    posterior, Finding, draw

    Examples
    --------
    With no experiment, the three DAGs of a chain stay equally likely.

    >>> import networkx as nx
    >>> import numpy as np
    >>> import nx_lazyiter as nxl
    >>> data = np.random.default_rng(0).normal(size=(100, 3)).cumsum(axis=1)
    >>> belief = nxl.posterior(nx.path_graph("abc"), data, [])
    >>> belief
    <Posterior: the best DAG has probability 0.333, misfit=None>
    >>> round(belief.edge_probabilities()["b", "a"], 2)
    0.67
    >>> round(belief.target_scores()["b"], 2)
    1.58
    >>> [nxl.mec_size(belief.graph(threshold)) for threshold in (0.95, 0)]
    [3, 1]
    >>> len(list(belief.sample_dags(5, seed=0)))
    5
    """

    def __init__(
        self, graph: Numbered, parts: Sequence[WeighedClass], report: Report
    ) -> None:
        super().__init__(graph, report)
        self._parts = parts
        missing = (x.nodes for x in self.findings if x.kind == "missing_edge")
        self.misfit = next(missing, None)

    def edge_probabilities(self) -> dict[tuple[Node, Node], float]:
        """Return the probability of each arc of the graph: 1 for an arrow.

        The two arcs of an undirected edge add up to 1.
        """
        nodes, chances = self._graph.nodes, self._chances
        arcs = self._graph.arcs.pairs()
        return {(nodes[u], nodes[v]): chances.get((u, v), 1.0) for u, v in arcs}

    def best_dag(self) -> tuple[DiGraph, float]:
        """Return the most probable DAG, and its probability."""
        return self._graph.orient(self._best_ranks), self._best_share

    def sample_dags(
        self, k: int | None = None, *, seed: Any = None
    ) -> Iterator[DiGraph]:
        """Draw `k` DAGs independently, each by its probability; by default, no end.

        The `seed` is an int, a ``random.Random``, a numpy generator or None.
        """
        return map(self._graph.orient, map(self._ranks, self._orders(draws(k), seed)))

    def target_scores(self) -> dict[Node, float]:
        """Return for each node the bits that a perfect experiment would still yield.

        The node with the most is a good one to set next.
        """
        scores = dict.fromkeys(self._graph.nodes, 0.0)
        for part in self._parts:
            scores.update(
                zip(self._graph.names(part.members), part.entropies(), strict=True)
            )
        return scores

    def graph(self, threshold: float = 0.95) -> DiGraph:
        """Return the graph with the best DAG's arrows that are at least so probable.

        It is closed under Meek's rules, so every other function takes it. They take its
        arrows as certain.
        """
        check_threshold(threshold)
        rank, chances = self._best_ranks, self._chances
        kept = [
            (u, v)
            for u, v, is_line in self._graph.arc_list
            if not is_line or rank[u] < rank[v] or chances[v, u] < threshold
        ]
        return meek_closure(self._graph.build(kept))

    def __repr__(self) -> str:
        """Show the best DAG's probability, and any misfit."""
        best, misfit = f"{self._best_share:.3g}", show(self.misfit)
        more = f", findings={len(self.findings)}" * bool(self.findings)
        return (
            f"<Posterior: the best DAG has probability {best}, misfit={misfit}{more}>"
        )

    @property
    def _caveat(self) -> str:
        return "The class does not fit the data" if self.misfit else super()._caveat

    def _orders(self, each: Iterable[int], seed: Any) -> Iterator[list[list[int]]]:
        """Draw DAGs, each as an order of every component."""
        random = random_source(seed)
        return ([part.random_order(random) for part in self._parts] for _ in each)

    def _doubts_by_targets(self) -> dict[int, float]:
        graph, chances = self._graph, self._chances
        known = set(graph.arrows.pairs())
        near = [set(row) for row in graph.arcs.union(graph.arrows.reverse()).rows()]
        times = Counter(
            tuple([part.members[v] for v in order])
            for orders in self._orders(range(_DESIGN_SAMPLES), seed=0)
            for part, order in zip(self._parts, orders, strict=True)
        )
        weights = defaultdict[int, float](float)
        for order, count in times.items():
            for u, v, mask in settling_targets(parents_along(order, near), known):
                if (v, u) in chances:
                    weights[mask] += count / _DESIGN_SAMPLES * chances[v, u]
        return weights

    def _tables(self) -> list[Table]:
        nodes, rank = self._graph.nodes, self._best_ranks
        arrows = sorted(
            (p, u, v) for (u, v), p in self._chances.items() if rank[u] < rank[v]
        )
        sure = sum(p >= 0.95 for p, _, _ in arrows)
        best = percent_short_of_proof(self._best_share) if arrows else "100%"
        sentence = f"If the class is right, the best DAG has a probability of {best}."
        if arrows:
            sentence += f" Edges that reach 95%: {sure} of {len(arrows)}."
        if len(arrows) > MOST_SHOWN:
            sentence += f" These are the {MOST_SHOWN} least certain."
        rows = [
            (f"{nodes[u]} -> {nodes[v]}", percent_short_of_proof(p))
            for p, u, v in arrows[:MOST_SHOWN]
        ]
        tables = self._report.tables()
        tables.append(Table(sentence, ("arrow", "probability"), rows, "<>"))
        if self.misfit:
            a, b = self.misfit
            doubt = f"The class does not fit: the data tie {a} and {b} together."
            tables.insert(0, Table(f"{doubt} Do not trust what follows.", (), [], ""))
        return tables

    @cached_property
    def _chances(self) -> dict[tuple[int, int], float]:
        """The probabilities of both arcs of each undirected edge."""
        return _arc_probabilities(self._parts)

    @cached_property
    def _best_ranks(self) -> list[int]:
        return self._ranks([part.best_order() for part in self._parts])

    @property
    def _best_share(self) -> float:
        return prod((part.best_share for part in self._parts), start=1.0)

    def _ranks(self, orders: list[list[int]]) -> list[int]:
        rank = [0] * len(self._graph.nodes)
        for part, order in zip(self._parts, orders, strict=True):
            for i, v in enumerate(order):
                rank[part.members[v]] = i
        return rank


def _arc_probabilities(parts: Sequence[WeighedClass]) -> dict[tuple[int, int], float]:
    found = {}
    for part in parts:
        chances, members = part.arrow_chances(), part.members
        for (u, v), chance in chances.items():
            if (v, u) in chances:  # dividing by the sum keeps rounding below 1
                found[members[u], members[v]] = chance / (chance + chances[v, u])
    return found


def posterior(
    G: Graph,
    data: Any,
    experiments: Iterable[tuple[Any, Any]] | str,
    *,
    model: Model | None = None,
    soft: bool = False,
    center: bool = False,
    check: bool = True,
    robust: bool = False,
    control: Any = None,
) -> Posterior:
    """Weigh every DAG of the class by the measurements from some experiments.

    Beforehand, each DAG is equally likely. The answer is exact for the model, and no
    DAG is listed.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        An essential graph, with or without prior knowledge.
    data : pandas.DataFrame, array or None
        Observational measurements, one sample in each row: a frame with the nodes as
        columns, or an array with its columns in the order of ``list(G)``. Tables of
        polars and pyarrow count as frames. None if there are no observations.
    experiments : list of (targets, table), or str
        Each experiment's node or collection of nodes, and its measurements in the same
        form. A target's column holds the level that it really had. A target may come
        several times. Or `data` is one long table, and this is the name of the column
        that holds each row's target, or collection of targets.
    model : {"gaussian", "discrete"}, optional
        Linear effects with Gaussian noise, or tables of levels. By default it is told
        from the columns, unless they are whole numbers or of mixed kinds.
    soft : bool
        Whether a target keeps its parents, and only depends on them in a new way. By
        default it is cut off from them.
    center : bool
        Whether to take each table's own means off, in case the tables were measured in
        batches with different offsets. That also discards the shifts in the means, and
        one row's worth of each table.
    check : bool
        Whether to test the class and the experiments against the data, for the
        ``findings``. That tries every pair of nodes.
    robust : bool
        Whether to doubt the experiments. Each may then have been perfect, soft or
        without effect, and may have changed other nodes too. It includes `soft`, and
        needs observations. It does not allow for offsets, as `center` does.
    control : label or collection of labels, optional
        What marks the observational rows of a long table. By default, empty cells.

    Returns
    -------
    Posterior
        The probabilities of edges and DAGs, and what is left to learn.

    Warns
    -----
    UserWarning
        If there are findings, apart from targets that were not cut off where `soft`
        or `robust` expects that. Also if the tables seem to have offsets, skewed
        columns, codes for missing values or misspelt levels, or if `center` reverses
        an arrow that is otherwise sure. One warning says it all, with advice.

    Raises
    ------
    NotEssentialGraphError
        If no DAG fits `G`, or it is not closed under Meek's rules.
    networkx.NodeNotFound
        If a target is not in `G`.
    ValueError
        If a table is empty or lacks a column; if a column has a gap, is constant or is
        of the wrong kind; or if the class has over a million terms, or a chain
        component of over 3,000 nodes.

    See Also
    --------
    sample_posterior, apply_intervention, edge_probabilities, possible_effects

    Notes
    -----
    The scores are BGe [1]_ and BDeu [2]_. There is one term for each result of an
    experiment on each node, so a clique of 17 nodes is too large. With `robust`, which
    treats the targets as uncertain [3]_, each term counts once for each table.

    References
    ----------
    .. [1] J. Kuipers, G. Moffa and D. Heckerman, "Addendum on the scoring of Gaussian
       directed acyclic graphical models", Annals of Statistics, 2014.
    .. [2] D. Heckerman, D. Geiger and D. M. Chickering, "Learning Bayesian networks:
       the combination of knowledge and statistical data", Machine Learning, 1995.
    .. [3] D. Eaton and K. Murphy, "Exact Bayesian structure learning from uncertain
       interventions", AISTATS 2007.

    Examples
    --------
    Here x causes y. In the experiment, y is set to 3 and x does not follow.

    >>> import networkx as nx
    >>> import numpy as np
    >>> import nx_lazyiter as nxl
    >>> x, noise, later = np.random.default_rng(0).normal(size=(3, 100))
    >>> data = np.column_stack([x, x + noise])
    >>> table = np.column_stack([later[:10], np.full(10, 3)])
    >>> found = nxl.posterior(nx.Graph(["xy"]), data, [("y", table)])
    >>> round(found.edge_probabilities()["x", "y"], 3)
    1.0
    """
    graph = Checked(G)
    refuse_if_too_large(graph)
    tables = tables_of(graph, data, experiments, control)
    if robust:
        refuse_if_too_large(graph, times=len(tables))
    intervention: Intervention = "robust" if robust else "soft" if soft else "perfect"
    study, doubts = study_of(graph, tables, model, intervention, center)
    parts, report = weighed(graph, study), Report(doubts)

    def chances_in(other: Study) -> dict[tuple[int, int], float]:
        return _arc_probabilities(parts if other is study else weighed(graph, other))

    if check:
        report = checked(graph, study, best_parents(graph, parts), doubts, chances_in)
    report.warn()
    return Posterior(Numbered(graph.build(graph.arcs.pairs())), parts, report)
