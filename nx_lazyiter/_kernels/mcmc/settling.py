"""For each arrow of a DAG, the single targets whose experiment would orient it.

Meek's rules are applied for all targets at once: an arrow has a mask of the targets
that orient it, so a rule's "and" and "or" are those of the masks. Every rule orients an
arrow from arrows whose heads come no later, so one pass in topological order is enough.

The time is polynomial in the number of arrows. For the rules, see C. Meek, "Causal
inference and causal explanation with background knowledge", UAI 1995.
"""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple, TypeAlias

Arrow: TypeAlias = tuple[int, int]

_ALWAYS = -1  # the mask of an arrow that needs no experiment


class _Head(NamedTuple):
    """All that the rules need to know of a node, for the arrows into its children."""

    node: int
    masks: frozenset[tuple[int, int]]  # each parent, and the mask of its arrow
    among_parents: frozenset[Arrow]


def settling_targets(
    dags: Iterable[tuple[Mapping[int, Collection[int]], float]], known: Container[Arrow]
) -> Iterator[tuple[int, int, int, float]]:
    """Yield an arrow's ends, a mask, and a share of the DAGs in which it has that mask.

    Each DAG lists the parents in topological order, and comes with its share. An arrow
    that is ``known``, or is directed in the DAG's class already, is given its two ends:
    only an experiment on one of those would test it afresh.

    A node's masks follow from its parents alone, and the DAGs of a sample are much
    alike. So each distinct `_Head` gets a number, and each case is worked out once.
    """
    heads: list[_Head] = []
    number_of_head: dict[_Head, int] = {}
    number_of_case: dict[tuple[int, ...], int] = {}
    shares = defaultdict[int, float](float)  # by the number of the head
    for parents, share in dags:
        number: dict[int, int] = {}  # of each node's head in this DAG
        number_of_node = number.__getitem__
        for v, own in parents.items():
            # A case is a node, and the numbers of its parents' heads.
            case = (v, *map(number_of_node, own))
            if case not in number_of_case:
                head = _head(v, [heads[number[u]] for u in own], known)
                if head not in number_of_head:
                    number_of_head[head] = len(heads)
                    heads.append(head)
                number_of_case[case] = number_of_head[head]
            number[v] = number_of_case[case]
            shares[number[v]] += share

    for i, (v, masks, _) in enumerate(heads):
        for u, mask in sorted(masks):
            if mask == _ALWAYS:
                mask = (1 << u) | (1 << v)
            yield u, v, mask, shares[i]


def _head(v: int, parents: list[_Head], known: Container[Arrow]) -> _Head:
    """Work out the masks of the arrows into v, from those into its parents."""
    # For a parent b of v, into[b][a] is the mask of the arrow a -> b.
    into = {parent.node: dict(parent.masks) for parent in parents}
    shared = {b: into[b].keys() & into.keys() for b in into}  # parents of b and of v
    among = frozenset((a, b) for b in into for a in shared[b])

    # The parents whose arrows no v-structure orients form a clique, and are children
    # of all the others. So this order puts them first, beginning with the latest.
    own = sorted(into, key=lambda b: len(shared[b]), reverse=True)
    in_v_structures: set[int] = set()
    for b, a in combinations(own, 2):
        if a not in into[b] and b not in into[a]:
            in_v_structures.update((a, b))

    # An experiment on either end orients an arrow directly. The v-structures at v need
    # none, and by rules 2 and 3 nor does any parent that is not a child of all in them.
    masks = {}
    for u in own:
        needs_none = (u, v) in known or not in_v_structures <= shared[u]
        masks[u] = _ALWAYS if needs_none else (1 << u) | (1 << v)
    if own and not in_v_structures <= shared[own[0]]:
        return _Head(v, frozenset(masks.items()), among)  # no rule can add to that

    # Let a -> b -> v, where a is apart from v. The targets that orient a -> b orient
    # u -> v too if u is adjacent to a: by rule 1 if u is b, and else by rule 4.
    for b, _, among_its_parents in parents:
        for a in into[b].keys() - masks.keys():
            for u in own:
                if a in into[u] or (u, a) in among_its_parents:
                    masks[u] |= into[b][a]

    # By rule 2, the targets that orient both u -> b and b -> v orient u -> v.
    for b in own:  # the latest first, so that masks[b] is final
        for u in into[b].keys() & masks.keys():
            masks[u] |= into[b][u] & masks[b]
    return _Head(v, frozenset(masks.items()), among)
