"""Choosing which results of an experiment to draw, when they do not all fit."""

from collections.abc import Iterator
from heapq import heappop, heappush, nlargest
from itertools import count, islice
from operator import attrgetter
from typing import NamedTuple

from .._boundary.messages import percent
from .._boundary.numbered import Graph, Node
from .._whole_graph.experiment import Experiment
from ..design._problem import ObjectiveName
from ..design.scores import worst_case_dag
from ..interventions import Outcome, intervention_outcomes
from ..knowledge import add_knowledge

_MOST_LISTED = 1000  # an experiment can have exponentially many results


class _Entry(NamedTuple):
    """A part of the class on the heap, where the largest result comes first."""

    negated_size: int
    arrival: int  # which breaks ties, so that the other fields are never compared
    largest: Outcome
    part: Graph


def choose_results(G: Graph, v: Node, most: int) -> tuple[list[Outcome], str]:
    """Return at most ``most`` results, and a caption if any others are left out.

    The results that leave the most DAGs are chosen. If none of them orients the fewest
    edges, a result that does takes the last place.
    """
    limit = max(most, _MOST_LISTED)
    listed = list(islice(intervention_outcomes(G, v), limit + 1))
    if len(listed) <= most:
        return listed, ""

    # The poorest result is one that orients the fewest edges.
    if len(listed) <= limit:
        total = f"{len(listed):,} results"
        chosen = nlargest(most, listed, key=attrgetter("mec_size"))
        poorest = min(listed, key=lambda x: (x.oriented_edges, -x.mec_size))
    else:
        total = f"over {limit:,} results"
        experiment = Experiment(G, v)
        chosen = list(islice(_largest_first(experiment, G, v), most))
        poorest = _worst(experiment, G, v, "oriented_edges")

    caption = f"The {most} likeliest of {total}"
    if most == 1:
        caption = f"The likeliest of {total}"
    elif all(result.oriented_edges > poorest.oriented_edges for result in chosen):
        # If it is as likely as the result that it replaces, the caption stays true.
        if poorest.mec_size < chosen[-1].mec_size:
            likeliest = f"{most - 1} likeliest" if most > 2 else "likeliest"
            caption = f"The {likeliest} of {total}, "
            caption += "and one that orients the fewest edges"
        chosen[-1] = poorest
    share = percent(sum(result.probability for result in chosen))
    return chosen, f"{caption}, covering {share} of the DAGs"


def _largest_first(experiment: Experiment, G: Graph, v: Node) -> Iterator[Outcome]:
    """Iterate over the results by falling number of DAGs, without listing them all.

    The heap holds disjoint parts of the class, each with its largest result. When a
    result is taken, the rest of its part is split by the first edge at ``v`` that
    points the other way. This is Lawler's method for the k best solutions.
    """
    heap: list[_Entry] = []
    arrivals = count()

    def push(part: Graph) -> None:
        largest = _worst(experiment, part, v, "mec_size")
        heappush(heap, _Entry(-largest.mec_size, next(arrivals), largest, part))

    push(G)
    while heap:
        entry = heappop(heap)
        yield entry.largest
        part = entry.part
        for u in G[v]:
            if part.has_edge(u, v) and part.has_edge(v, u):
                arrow = (u, v) if u in entry.largest.parents else (v, u)
                push(add_knowledge(part, forbidden=[arrow]))
                part = add_knowledge(part, required=[arrow])


def _worst(
    experiment: Experiment, part: Graph, v: Node, objective: ObjectiveName
) -> Outcome:
    """Return the experiment's worst result among the DAGs that fit ``part``."""
    is_settled = not any(part.has_edge(u, v) for u in part[v])  # no line is left at v
    dag = part if is_settled else worst_case_dag(part, [v], objective)
    names = experiment.graph.names(experiment.component.members)
    parents = [u for u in experiment.undecided if dag.has_edge(names[u], v)]
    return Outcome(experiment, experiment.walk.with_parents(parents))
