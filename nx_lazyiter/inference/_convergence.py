"""Signs that the sampler has not explored the posterior, and what to do about them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .._boundary.numbered import Numbered
from .._kernels.mcmc.prior import arrow_penalty
from .._kernels.mcmc.sampler import SamplerRun
from .._kernels.support.arcs import Flags
from .._kernels.weighing.diagnostics import Flaw
from .._kernels.weighing.study import Study
from ._cautions import show_arrow
from ._memory import Memory

_MOST_DISAGREEMENT = 0.25
MOST_LISTED = 100  # arrows, in the summary
_MOST_NAMED = 10  # arrows, in the warning
_FEW = 0.05  # the share of the arrows that may be unsettled with no doubt on the rest


class Convergence(NamedTuple):
    """The sentences of a warning, and whether they put the whole result in doubt."""

    sentences: Sequence[str] = ()
    is_alarming: bool = False


def convergence(
    graph: Numbered, study: Study, result: SamplerRun, flaws: Sequence[Flaw]
) -> Convergence:
    """Give a caution if the chains disagree, or a node may lack room for parents."""
    memory = Memory(study, result.constraints)
    arrows = unsettled(result)
    best = result.sample.arrows(result.sample.best)
    is_rough = len(arrows) > _FEW * len(best)
    crowded = _wanting_more(study, result)
    if not crowded:
        crowded = _reversed_for_room(result, flaws)

    sentences = []
    if arrows:
        sentences.append(_about_unsettled(graph, result, arrows))
        if is_rough:
            sentences.append("Take all the probabilities as rough.")
        else:
            best_edges = {frozenset(arrow) for arrow in best}
            unsettled_edges = {frozenset(arrow) for arrow in arrows}
            others = best_edges - unsettled_edges
            sentences.append(
                f"The groups agree on the other {len(others):,} arrows of the best DAG."
            )
        sentences.append(_more_samples(result, memory))
    if crowded:
        sentences.append(
            f"The limit max_parents={result.constraints.most_parents} may be too low "
            f"for {graph.show(crowded)}, so edges there may be missing, extra or "
            "reversed."
        )
        sentences.append(_more_parents(result, memory, crowded, flaws))
    return Convergence(sentences, is_alarming=is_rough or bool(crowded))


def unsettled(result: SamplerRun) -> list[tuple[int, int]]:
    """List the edges that the groups disagree on, the worst first.

    Each is given once, as the arrow on which they disagree more.
    """
    gaps = result.disagreements
    arrows = [arrow for arrow, gap in gaps.items() if gap > _MOST_DISAGREEMENT]
    arrows.sort(key=lambda arrow: gaps[arrow], reverse=True)
    by_edge: dict[frozenset[int], tuple[int, int]] = {}
    for arrow in arrows:
        by_edge.setdefault(frozenset(arrow), arrow)
    return list(by_edge.values())


def _about_unsettled(
    graph: Numbered, result: SamplerRun, arrows: list[tuple[int, int]]
) -> str:
    listed = ", ".join(show_arrow(graph, arrow) for arrow in arrows[:_MOST_NAMED])
    if len(arrows) > _MOST_NAMED:
        listed += f" and {len(arrows) - _MOST_NAMED:,} more (see the printed summary)"
    gap = result.disagreements[arrows[0]]
    return (
        f"Two independent groups of chains differ by up to {gap:.2f} in the "
        f"probability of {listed}, so those edges are unsettled."
    )


def _more_samples(result: SamplerRun, memory: Memory) -> str:
    """Advise a sample four times as large, unless not even twice as large would fit."""
    # The sampler works harder only for a sample of more than 1,000 DAGs.
    now = max(len(result.sample), 1000)
    most_that_fit = memory.most_samples(result.constraints.most_parents)
    more = min(4 * now, most_that_fit)
    if more < 2 * now:
        return "To settle them, use fewer columns, or knowledge such as tiers."
    return (
        f"Pass samples={more}, which runs more searches and longer chains, or narrow "
        "the search with knowledge such as tiers."
    )


def _more_parents(
    result: SamplerRun, memory: Memory, crowded: list[int], flaws: Sequence[Flaw]
) -> str:
    """Advise a higher limit on the parents, if it would help and would fit."""
    changed = {flaw.nodes[0] for flaw in flaws if flaw.kind == "also_changed"}
    if changed.issuperset(crowded):
        return (
            "These nodes also changed between experiments, so their parents may only "
            "stand in for a drift or a hidden cause. Raising the limit would then add "
            "false edges."
        )
    advice = (
        "Arrows that you know can go into knowledge=Knowledge(required=...), where "
        "they do not count towards the limit."
    )
    now = result.constraints.most_parents
    step = 2 if now < 8 else 4
    most_that_fit = memory.most_parents(len(result.sample))
    more = min(now + step, most_that_fit)
    if more > now:
        return f"Pass max_parents={more}, which takes longer. {advice}"
    return f"A higher limit would not fit in memory. {advice}"


def _wanting_more(study: Study, result: SamplerRun) -> list[int]:
    """List the nodes that are at the limit, and would gain from a further parent."""
    best = result.sample.parents(result.sample.best)
    parents = {v: best[v] for v in result.crowded}

    def usual_pool(v: int) -> Flags:
        return study.usual(v, parents[v])

    # A further parent is worth having if the score gains more than the prior loses.
    penalty = arrow_penalty(study.n)
    found = []
    for v, gains in study.gains(parents, usual_pool):
        gains[parents[v]] = 0
        may_be_parent = result.constraints.is_open[:, v]
        if (gains[may_be_parent] > penalty).any():
            found.append(v)
    return sorted(found)


def _reversed_for_room(result: SamplerRun, flaws: Sequence[Flaw]) -> list[int]:
    """List the nodes with many neighbours, two of which lack an edge that they need.

    A node with too many parents can end with its arrows reversed instead, and those
    parents then seem to depend on one another.
    """
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    for u, v in result.sample.arrows(result.sample.best):
        neighbours[u].add(v)
        neighbours[v].add(u)

    # An edge that the knowledge rules out is not missing for want of room.
    is_open = result.constraints.is_open
    missing_edges = [flaw.nodes for flaw in flaws if flaw.kind == "missing_edge"]
    between: set[int] = set()
    for u, v in missing_edges:
        if is_open[u, v] or is_open[v, u]:
            between |= neighbours[u] & neighbours[v]
    most = result.constraints.most_parents
    return sorted(v for v in between if len(neighbours[v]) > most)
