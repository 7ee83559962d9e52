"""What the measurements from some experiments say about the DAGs of a class."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from math import fsum, prod
from typing import Any

import numpy as np

from .._boundary.checked import Checked
from .._boundary.messages import show
from .._boundary.numbered import DiGraph, Graph, Node, Numbered
from .._boundary.seeds import random_source
from .._boundary.tables import CaptionedRows
from .._boundary.warning import gathers_warnings
from .._data.copies import doubts_of_copies
from .._data.covariates import labels_of
from .._data.measurements import dataset_of
from .._data.tables import tables_of
from .._kernels.mcmc.sample import Sample
from .._kernels.mcmc.settling import settling_targets
from .._kernels.orienting.chains import parents_along
from .._kernels.support.masks import Nodes
from .._kernels.weighing.dataset import Model
from .._kernels.weighing.diagnostics import Parents
from .._kernels.weighing.passes import WeighedClass
from .._kernels.weighing.study import Study
from .._whole_graph.ancestry import blockers
from ..meek import meek_closure
from ._belief import (
    MOST_SHOWN,
    Belief,
    check_threshold,
    draws,
    percent_short_of_proof,
)
from ._components import best_parents, refuse_if_too_large, weighed
from ._options import study_of
from ._report import Report, checked, paragraph

__all__ = ["Posterior", "posterior"]

_SAMPLES = 1000  # DAGs, for a plan or for an effect


class Posterior(Belief):
    """The posterior distribution over the DAGs of a Markov equivalence class.

    This is the result of `posterior`. Print it, or display it in a notebook, to see a
    summary. The object is not meant to be stored. To reproduce it later, save the graph
    and the data.

    Attributes
    ----------
    findings : tuple of Finding
        The ways in which the data contradict the most probable DAG or the description
        of an experiment, with the strongest evidence first. Check the findings before
        you rely on the probabilities.
    misfit : tuple of two nodes, or None
        The two nodes with the strongest evidence for an edge that the graph lacks, or
        None if no finding reports a missing edge.

    See Also
    --------
    posterior, Finding, draw

    Examples
    --------
    Without experiments, the model gives the three DAGs of a chain equal probability.

    >>> import networkx as nx
    >>> import numpy as np
    >>> import nx_lazyiter as nxl
    >>> data = np.random.default_rng(0).normal(size=(100, 3)).cumsum(axis=1)
    >>> belief = nxl.posterior(nx.path_graph("abc"), data)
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
        self,
        graph: Numbered,
        study: Study,
        parts: Sequence[WeighedClass],
        report: Report,
    ) -> None:
        super().__init__(graph, study, report)
        self._parts = parts  # one for each component; they are independent

        # The findings come strongest first.
        missing_edges = (
            finding.nodes for finding in self.findings if finding.kind == "missing_edge"
        )
        self.misfit = next(missing_edges, None)

    def edge_probabilities(self) -> dict[tuple[Node, Node], float]:
        """Return the posterior probability of each arc ``(u, v)`` of the graph.

        A directed edge has probability 1. The probabilities of the two directions of an
        undirected edge add up to 1.
        """
        nodes = self._graph.nodes
        chances = self._chances
        arcs = self._graph.arcs.pairs()
        return {(nodes[u], nodes[v]): chances.get((u, v), 1.0) for u, v in arcs}

    def best_dag(self) -> tuple[DiGraph, float]:
        """Return the most probable DAG, and its probability."""
        return self._graph.orient(self._best_ranks), self._best_share

    def sample_dags(
        self, k: int | None = None, *, seed: Any = None
    ) -> Iterator[DiGraph]:
        """Draw `k` DAGs independently from the posterior distribution.

        By default the iterator never ends. The `seed` is an int, a ``random.Random``, a
        numpy generator or None.
        """
        orders = self._orders(draws(k), seed)
        ranks = map(self._ranks, orders)
        return map(self._graph.orient, ranks)

    def target_scores(self) -> dict[Node, float]:
        """Return the expected information gain of an experiment on each node, in bits.

        The gain is the posterior entropy of the node's parent set, which a perfect
        experiment would reveal. The node with the highest gain is a good next target.
        """
        scores = dict.fromkeys(self._graph.nodes, 0.0)
        for part in self._parts:
            names = self._graph.names(part.members)
            scores.update(zip(names, part.entropies(), strict=True))
        return scores

    def graph(self, threshold: float = 0.95) -> DiGraph:
        """Return the graph with its most certain edges oriented.

        An undirected edge gets the direction that it has in the most probable DAG if
        the posterior probability of that direction is at least `threshold`. Meek's
        rules are then applied, so you can pass the result to any function that takes an
        essential graph. Such a function treats the arrows as certain.
        """
        check_threshold(threshold)
        rank = self._best_ranks
        chances = self._chances

        # An undirected edge always keeps the arc that the best DAG has. It keeps the
        # opposite arc too, unless the best DAG's direction reaches the threshold.
        kept = [
            (u, v)
            for u, v, is_line in self._graph.arc_list
            if not is_line or rank[u] < rank[v] or chances[v, u] < threshold
        ]
        return meek_closure(self._graph.build(kept))

    def __repr__(self) -> str:
        """Show the best DAG's probability, and any misfit."""
        text = f"the best DAG has probability {self._best_share:.3g}"
        text += f", misfit={show(self.misfit)}"
        if self.findings:
            text += f", findings={len(self.findings)}"
        return f"<Posterior: {text}>"

    @property
    def _caveat(self) -> str:
        if self.misfit:
            return "The class does not fit the data"
        return super()._caveat

    @property
    def _best_parents(self) -> Parents:
        return best_parents(self._graph, self._parts)

    def _chance(self, u: int, v: int) -> float:
        return self._chances.get((u, v), 1.0)

    def _descendant_chances(self, x: int) -> list[float]:
        # Whether a node descends from x depends only on the parents of x.
        graph = Checked(self._graph.G)
        parent_sets: dict[Nodes, float] = {}
        for part in self._parts:
            if x in part.members:
                parent_sets = part.parent_chances(x)

        def chance_of_descending(blocking: Nodes) -> float:
            """Add up the parent sets of x that leave out one of these blockers."""
            c, _ = graph.home[x]
            members = graph.components[c].members
            needed = {members[u] for u in blocking}
            total = fsum(p for P, p in parent_sets.items() if not needed <= P)
            return min(total, 1.0)  # rounding can take the sum above 1

        # A node descends from x unless all of its blockers are parents of x. Many nodes
        # share their blockers, and None means that nothing can block the way.
        by_blockers: dict[Nodes | None, float] = {None: 1.0}
        chances = [0.0] * len(graph.nodes)
        for w, blocking in blockers(graph, x).items():
            if blocking is not None and blocking not in by_blockers:
                by_blockers[blocking] = chance_of_descending(blocking)
            chances[w] = by_blockers[blocking]
        return chances

    def _sampled(self, seed: int) -> Sample:
        drawn = self._orders(range(_SAMPLES), seed)
        ranks = np.array([self._ranks(orders) for orders in drawn])  # at [DAG, node]

        # Every DAG has the graph's arrows, and one arc of each undirected edge.
        arcs = self._graph.arc_list
        has_arc = np.ones((_SAMPLES, len(arcs)), dtype=bool)
        for i, (u, v, is_line) in enumerate(arcs):
            if is_line:
                has_arc[:, i] = ranks[:, u] < ranks[:, v]
        pairs = [(u, v) for u, v, _ in arcs]
        return Sample(len(self._graph.nodes), pairs, has_arc)

    def _orders(self, each: Iterable[int], seed: Any) -> Iterator[list[list[int]]]:
        """Draw DAGs, each as an order of every component."""
        random = random_source(seed)
        return ([part.random_order(random) for part in self._parts] for _ in each)

    def _doubts_by_targets(self) -> dict[int, float]:
        graph = self._graph
        chances = self._chances
        known = set(graph.arrows.pairs())
        skeleton = graph.arcs.union(graph.arrows.reverse())
        neighbours = [set(row) for row in skeleton.rows()]

        # Each component is taken by itself, and an order that recurs is taken once.
        times_drawn = Counter(
            tuple([part.members[v] for v in order])
            for orders in self._orders(range(_SAMPLES), seed=0)
            for part, order in zip(self._parts, orders, strict=True)
        )
        dags = (
            (parents_along(order, neighbours), times / _SAMPLES)
            for order, times in times_drawn.items()
        )

        # To reveal u -> v is worth the probability of the wrong direction, v -> u.
        weights: defaultdict[int, float] = defaultdict(float)
        for u, v, mask, share in settling_targets(dags, known):
            if (v, u) in chances:
                weights[mask] += share * chances[v, u]
        return weights

    def _tables(self) -> list[CaptionedRows]:
        tables = []
        if self.misfit:
            a, b = self.misfit
            doubt = f"The class does not fit: the data tie {a} and {b} together."
            tables.append(paragraph(f"{doubt} Do not trust what follows."))
        tables += self._report.tables()
        tables.append(self._least_certain_table())
        return tables

    def _least_certain_table(self) -> CaptionedRows:
        """List the undirected edges as the best DAG has them, least certain first."""
        nodes = self._graph.nodes
        rank = self._best_ranks
        arrows = sorted(
            (p, u, v) for (u, v), p in self._chances.items() if rank[u] < rank[v]
        )

        # With no undirected edge, the class has only one DAG.
        best = percent_short_of_proof(self._best_share) if arrows else "100%"
        sentence = f"If the class is right, the best DAG has a probability of {best}."
        if arrows:
            sure = sum(1 for p, _, _ in arrows if p >= 0.95)
            sentence += f" Edges that reach 95%: {sure} of {len(arrows)}."
        if len(arrows) > MOST_SHOWN:
            sentence += f" These are the {MOST_SHOWN} least certain."

        rows = []
        for p, u, v in arrows[:MOST_SHOWN]:
            arrow = f"{nodes[u]} -> {nodes[v]}"
            rows.append((arrow, percent_short_of_proof(p), self._statuses[u, v]))
        titles = ("arrow", "probability", "status")
        return CaptionedRows(sentence, titles, rows, sides="<><")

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
        """Return each node's place in the order of its own component."""
        rank = [0] * len(self._graph.nodes)
        for part, order in zip(self._parts, orders, strict=True):
            for i, v in enumerate(order):
                rank[part.members[v]] = i
        return rank


def _arc_probabilities(parts: Sequence[WeighedClass]) -> dict[tuple[int, int], float]:
    """Return the probabilities of the arcs of undirected edges, in graph numbers."""
    found = {}
    for part in parts:
        chances = part.arrow_chances()
        members = part.members
        for (u, v), chance in chances.items():
            if (v, u) in chances:  # the edge is undirected
                # The sum is 1 but for rounding, which must not take a chance above 1.
                found[members[u], members[v]] = chance / (chance + chances[v, u])
    return found


@gathers_warnings
def posterior(
    G: Graph,
    data: Any,
    experiments: Iterable[tuple[Any, Any]] | str = (),
    *,
    model: Model | None = None,
    soft: bool = False,
    center: bool = False,
    check: bool = True,
    robust: bool = False,
    control: Any = None,
    covariates: Iterable[Any] | None = None,
) -> Posterior:
    """Compute the posterior distribution over the DAGs of a class, given data.

    The data can come from observation and from experiments. The prior is uniform over
    the DAGs that `G` represents. The result is exact under the chosen model, and is
    computed without enumerating the DAGs.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    data : pandas.DataFrame, array or None
        Observational data with one sample in each row, or None if there are none. Pass
        a data frame with a column for each node, or an array whose columns are in the
        order of ``list(G)``. Tables from polars and pyarrow are accepted as well. The
        rows must be independent of one another.
    experiments : list of (targets, table), or str, optional
        A pair for each experiment: its target node or collection of nodes, and its
        measurements in the same form as `data`. The column of a target must contain the
        values that the target actually had. Several experiments may have the same
        target.

        Alternatively, put all rows into `data` as one long table, and pass the name of
        the column that gives the target, or collection of targets, of each row.
    model : {"gaussian", "discrete"}, optional
        ``"gaussian"`` assumes linear effects with Gaussian noise, and ``"discrete"``
        assumes categorical variables. By default the model is inferred from the
        columns. You must specify it if the columns contain only whole numbers or are of
        mixed kinds.
    soft : bool
        Whether the interventions are soft, which means that a target still depends on
        its parents, but in a new way. By default they are perfect, which means that a
        target no longer depends on its parents.
    center : bool
        Whether to subtract the column means of each table separately. Use this if the
        tables were measured in batches with different offsets. Centring also discards
        any shifts in the means that the experiments caused, and reduces the effective
        size of each table by one row.
    check : bool
        Whether to test the graph and the experiments against the data, and to report
        contradictions in the ``findings`` of the result. The test examines every pair
        of nodes.
    robust : bool
        Whether to allow for experiments that did not work as intended. Each experiment
        may then have been perfect, soft or without effect, and may also have changed
        nodes other than its targets. This option makes `soft` unnecessary, and requires
        observational data. It does not correct for batch offsets; use `center` for
        those.
    control : label or collection of labels, optional
        The labels that mark the observational rows in the target column of a long
        table. By default these are the rows whose cell is empty.
    covariates : list of column names, optional
        Columns to adjust for, such as a batch, a site or the sequencing depth. They are
        not nodes, and every table must have them. Each is treated as a possible cause
        of every node, so no node may be a cause of it. Text, categories and up to 20
        different whole numbers are taken as labels, and other numbers as amounts. An
        amount has a linear effect and, if it is positive, so has its logarithm.
        With discrete data, they must be labels.

    Returns
    -------
    Posterior
        The posterior probabilities of edges and DAGs, with methods for choosing the
        next experiments.

    Warns
    -----
    DataWarning
        If a table seems to break an assumption, for example through dependent rows,
        skewed columns, codes for missing values, misspelt categories or columns that
        determine one another.
    MisfitWarning
        If the result has any ``findings``, if an experiment contradicts an arrow, if
        the tables seem to have batch offsets, or if `center` reverses an arrow that
        would otherwise be almost certain. With `soft` or `robust`, a target that still
        depends on its parents is expected and causes no warning.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a target is not in `G`.
    ValueError
        If a table is empty or lacks a column, or if a column has a missing value, is
        constant or does not suit the model. Also if the computation needs more than a
        million terms (see Notes), or a chain component has more than 3,000 nodes.

    See Also
    --------
    sample_posterior, apply_intervention, edge_probabilities, possible_effects

    Notes
    -----
    The marginal likelihood of a DAG is the probability of the data given that DAG,
    averaged over the model's parameters. It is the DAG's Bayesian Gaussian equivalent
    (BGe) score [1]_ in the Gaussian model, and its Bayesian Dirichlet equivalent
    uniform (BDeu) score [2]_ in the discrete model. Both give Markov equivalent DAGs
    the same score on observational data.

    The computation has one term for each possible parent set of each node, so an
    undirected clique of 17 nodes exceeds the limit of a million terms. With `robust`,
    which treats the targets as uncertain [3]_, the limit applies to the number of terms
    multiplied by the number of tables.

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
    Here x causes y. The experiment sets y to 3, and x does not respond.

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

    tables, doubts = tables_of(graph, data, experiments, control, labels_of(covariates))
    if robust:
        refuse_if_too_large(graph, times=len(tables))
    dataset, more_doubts = dataset_of(graph, tables, model)
    doubts += more_doubts
    study = study_of(dataset, soft=soft, robust=robust, center=center)
    parts = weighed(graph, study)

    def chances_in(other: Study) -> dict[tuple[int, int], float]:
        if other is study:
            return _arc_probabilities(parts)
        return _arc_probabilities(weighed(graph, other))

    if check:
        if dataset.model == "gaussian":  # no scaling helps a column with no noise
            doubts += doubts_of_copies(graph, dataset)
        report = checked(graph, study, best_parents(graph, parts), doubts, chances_in)
    else:
        report = Report(doubts)
    report.warn()

    # The result keeps a copy of the graph, since the caller may go on to change G.
    own_copy = graph.build(graph.arcs.pairs())
    return Posterior(Numbered(own_copy), study, parts, report)
