"""Why a plan is what it is: what each experiment brings, and which edges it settles."""

from collections.abc import Callable, Iterable, Set as AbstractSet
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from .._boundary.messages import brief, percent
from .._boundary.numbered import Experiments, Graph, Node, codes_of
from .._boundary.tables import CaptionedRows, as_html_tables, as_text_tables
from .._boundary.warning import gathers_warnings
from .._kernels.scoring.objectives import OrientedEdges, Value
from .._kernels.scoring.scorer import Criterion, Scorer
from ._problem import Case, ObjectiveName, Problem, Score, warn_if_dag
from ._progress import share_done
from ._shown import Shown, counted, joined
from ._weights import Weight

__all__ = ["Explanation", "explain_design"]

_Pair = tuple[Node, Node]
_MOST_NAMED = 6  # edges in one row of a table


def _holds(targets: frozenset[Node], key: Any) -> bool:
    """Tell whether a key of an `Explanation` stands for an experiment."""
    return targets in (key, {key})


@dataclass(frozen=True, repr=False)
class Explanation(Shown):
    """A breakdown of a plan's score, as returned by `explain_design`.

    It prints as two tables, one for the experiments and one for the edges.

    Attributes
    ----------
    score : int, float or fractions.Fraction
        The `design_score` of the whole plan.
    alone, without : dict
        For each experiment, the score of that experiment alone, and the score of the
        plan without it. A key is a node, or a frozenset for an experiment on several
        nodes. Both scores include any ``fixed`` experiments.
    settled : dict
        For each undirected edge, the probability that the plan orients it if all DAGs
        of the Markov equivalence class are equally likely. The keys are the pairs from
        `undirected_edges`, and each value is an exact `fractions.Fraction`.

    See Also
    --------
    explain_design, draw
    """

    score: Score
    alone: dict[Any, Score]
    without: dict[Any, Score]
    settled: dict[_Pair, Fraction]

    @property
    def _experiments(self) -> tuple[frozenset[Node], ...]:
        """The targets of each experiment. A key alone cannot say if it is a node."""
        order: tuple[frozenset[Node], ...] = getattr(self, "_order", ())
        if len(order) == len(self.alone) and all(map(_holds, order, self.alone)):
            return order

        # A record that was made or changed by hand has only its keys to go by.
        return tuple(
            key if isinstance(key, frozenset) else frozenset([key])
            for key in self.alone
        )

    def __repr__(self) -> str:
        """Write the tables for a terminal."""
        return as_text_tables(self._tables())

    def _repr_html_(self) -> str:
        return as_html_tables(self._tables())

    def _tables(self) -> list[CaptionedRows]:
        return [self._table_of_experiments(), self._table_of_edges()]

    def _table_of_experiments(self) -> CaptionedRows:
        sentence = f"The plan {self._words.meaning}."
        fixed = "; ".join(map(joined, getattr(self, "_fixed", ())))
        if fixed:
            sentence += f" Every figure includes the fixed experiments: {fixed}."
        rows = [
            (joined(targets), brief(self.alone[key]), brief(self.without[key]))
            for key, targets in zip(self.alone, self._experiments, strict=True)
        ]
        titles = ("Experiment", "Score alone", "Score without it")
        return CaptionedRows(sentence, titles, rows, sides="<>>")

    def _table_of_edges(self) -> CaptionedRows:
        sure = sum(1 for chance in self.settled.values() if chance == 1)
        verb = "one is" if sure == 1 else "ones are"
        sentence = (
            f"Of {counted(len(self.settled), 'edge')}, {sure} particular {verb} "
            "settled whichever DAG is true."
        )

        # Edges whose chances print alike share a row, and the likeliest come first.
        alike: dict[str, list[_Pair]] = {}
        for edge in sorted(self.settled, key=self.settled.__getitem__, reverse=True):
            chance = percent(self.settled[edge])
            alike.setdefault(chance, []).append(edge)
        rows = [
            (chance, str(len(edges)), _named(edges)) for chance, edges in alike.items()
        ]
        return CaptionedRows(sentence, ("Chance", "Edges", "Which"), rows, sides=">><")


def _named(edges: list[_Pair]) -> str:
    """Name the first few edges, and count the rest."""
    text = ", ".join(f"{u} - {v}" for u, v in edges[:_MOST_NAMED])
    if len(edges) > _MOST_NAMED:
        text += f" and {len(edges) - _MOST_NAMED} more"
    return text


@gathers_warnings
def explain_design(
    G: Graph,
    experiments: Experiments,
    objective: ObjectiveName = "oriented_edges",
    *,
    case: Case = "worst",
    fixed: Experiments = (),
    weight: Weight = None,
    progress: bool = False,
) -> Explanation:
    """Show what each experiment adds to a plan, and which edges the plan orients.

    Parameters
    ----------
    G : networkx.DiGraph or networkx.Graph
        The essential graph (CPDAG) of a Markov equivalence class. It may have further
        arrows from prior knowledge (an MPDAG).
    experiments : iterable, Design or BatchDesign
        As in `design_score`. An experiment that is listed twice counts once.
    objective, case, fixed, weight : optional
        As in `design_score`. A plan does not store these arguments, so pass the values
        that you used to make it. The `fixed` experiments are included in every score
        and every probability.
    progress : bool
        Whether to show a progress bar with tqdm. The bar advances after each experiment
        is scored, and after the probabilities for each chain component are computed.

    Returns
    -------
    Explanation
        The score of the plan, the score of each experiment alone, and the score of the
        plan without each experiment. It also gives the probability that each undirected
        edge is oriented, if all DAGs of the class are equally likely.

    Raises
    ------
    NotEssentialGraphError
        If `G` does not represent any DAG, or is not closed under Meek's rules.
    networkx.NodeNotFound
        If a target is not in `G`.

    See Also
    --------
    Explanation, design_score, budget_curve, draw

    Notes
    -----
    The probabilities of all edges are computed together, in polynomial time. However,
    if an experiment intervenes on adjacent nodes, or a known arrow lies inside a chain
    component, the time can be exponential in the size of that component's cliques.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_lazyiter as nxl
    >>> why = nxl.explain_design(nx.path_graph(5), [2])
    >>> why.settled[0, 1]
    Fraction(3, 5)
    >>> why
    The plan orients at least 3 of 4 edges.
    <BLANKLINE>
    Experiment  Score alone  Score without it
    2                     3                 0
    <BLANKLINE>
    Of 4 edges, 2 particular ones are settled whichever DAG is true.
    <BLANKLINE>
    Chance  Edges  Which
      100%      2  1 - 2, 2 - 3
       60%      2  0 - 1, 3 - 4
    """
    problem = Problem(G, objective, case, weight, fixed)
    graph = problem.graph
    warn_if_dag(graph)

    listed = [frozenset(targets) for targets in graph.experiments(experiments)]
    plan = list(dict.fromkeys(listed))  # in order, and without repeats
    if isinstance(experiments, AbstractSet):  # whose order depends on the hash seed
        plan.sort(key=sorted)
    named = tuple(frozenset(graph.names(targets)) for targets in plan)
    keys = _keys(named)

    alone = {}
    without = {}
    steps = len(plan) + len(problem.components)
    with share_done(progress, "explain_design", steps) as advance:
        scores = _Scores(problem, plan)
        for i, key in enumerate(keys):
            alone[key] = problem.score(scores.alone(i))
            without[key] = problem.score(scores.without(i))
            advance(1)
        settled = scores.settled(advance)

    explanation = Explanation(problem.score(scores.with_all), alone, without, settled)
    words = problem.describe(scores.with_all)
    fixed_sets = tuple(frozenset(nodes) for nodes in problem.fixed_names if nodes)
    return explanation._explained(words, order=named, fixed=fixed_sets)


def _keys(experiments: Iterable[frozenset[Node]]) -> list[Any]:
    """Key an experiment on one node by that node, and any other by its set of nodes."""
    keys: list[Any] = []
    for targets in experiments:
        if len(targets) == 1:
            (node,) = targets
            keys.append(node)
        else:
            keys.append(targets)
    if len(set(keys)) < len(keys):
        raise ValueError(
            "One experiment is on a node that is a frozenset, and another is on its "
            "members, so they would have the same key. Rename that node."
        )
    return keys


class _Scores:
    """The losses of parts of a plan. An experiment changes only its own components."""

    def __init__(self, problem: Problem, plan: list[frozenset[int]]) -> None:
        self._problem = problem
        self._scorer = cache(problem.scorer)

        # For each component, the targets that each experiment has there.
        self._own: list[dict[int, list[int]]] = [{} for _ in problem.components]
        home = problem.graph.home
        for i, targets in enumerate(plan):
            for target in targets:
                if target in home:  # else it has no undirected edge
                    c, v = home[target]
                    self._own[c].setdefault(i, []).append(v)

        # Each component's loss with none of the experiments, and with all of them.
        self._none = [self._value(c, chosen=[]) for c in range(len(self._own))]
        self._all = self._none.copy()
        for c, own in enumerate(self._own):
            if own:
                self._all[c] = self._value(c, chosen=own.keys())
        self.with_none: Value = problem.objective.combine_all(self._none)
        self.with_all: Value = problem.objective.combine_all(self._all)

    def alone(self, i: int) -> Value:
        """Return the whole graph's loss with only experiment ``i``."""
        loss = self.with_none
        replace = self._problem.objective.replace
        for c, own in enumerate(self._own):
            if i in own:
                loss = replace(loss, self._none[c], self._value(c, [i]))
        return loss

    def without(self, i: int) -> Value:
        """Return the whole graph's loss with every experiment but ``i``."""
        loss = self.with_all
        replace = self._problem.objective.replace
        for c, own in enumerate(self._own):
            if i in own:
                others = own.keys() - {i}
                loss = replace(loss, self._all[c], self._value(c, others))
        return loss

    def settled(self, advance: Callable[[float], object]) -> dict[_Pair, Fraction]:
        """Return the chance that the plan orients each undirected edge."""
        problem = self._problem
        shares = {}
        on_average = Criterion(OrientedEdges(), average=True)
        for c, component in enumerate(problem.components):
            scorer = Scorer(component, on_average, problem.fixed[c])
            codes = codes_of(self._own[c].values())
            left = scorer.left_undirected(codes, problem.clock)
            for edge, dags in left.items():
                u, v = sorted(component.members[end] for end in edge)
                shares[u, v] = Fraction(component.size - dags, component.size)
            advance(1)
        nodes = problem.graph.nodes
        return {(nodes[u], nodes[v]): shares[u, v] for u, v in sorted(shares)}

    def _value(self, c: int, chosen: Iterable[int]) -> Value:
        """Return one component's worst or mean loss with the ``chosen`` experiments."""
        scorer = self._scorer(c)
        codes = codes_of(self._own[c][i] for i in chosen)
        if not codes:
            return scorer.value(scorer.initial_loss)
        return scorer.value(scorer.multi_node_loss(codes, self._problem.clock))
