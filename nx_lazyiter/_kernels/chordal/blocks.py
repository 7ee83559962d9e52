"""The block tree of a chordal graph: its biconnected components and cut nodes.

Along a perfect order no depth-first search is needed, and the time is linear.

For blocks in general graphs, see J. Hopcroft and R. Tarjan, "Efficient algorithms for
graph manipulation", Communications of the ACM, 1973.
"""

from collections import Counter
from itertools import chain
from typing import NamedTuple

from .graph import ChordalGraph


class RootedBlock(NamedTuple):
    """A block's nodes and its cut nodes, of which the first is nearest to the root."""

    nodes: list[int]
    cut_nodes: list[int]


def rooted_blocks(component: ChordalGraph) -> list[RootedBlock]:
    """List the blocks, each after all those below it; or none, if there is only one.

    The last hangs from the root, which is the cut node with most neighbours.
    """
    # Along a perfect order, a node with one earlier neighbour begins a block. Any other
    # closes a triangle with its latest earlier neighbour, and joins that one's block.
    blocks: list[list[int]] = []
    home: dict[int, list[int]] = {}
    for v, row in enumerate(component.earlier[1:], 1):
        if len(row) == 1:
            blocks.append([row[0]])
        home[v] = blocks[-1] if len(row) == 1 else home[row[-1]]
        home[v].append(v)
    times = Counter(chain.from_iterable(blocks))
    at: dict[int, list[list[int]]] = {v: [] for v in times if times[v] > 1}
    if not at:
        return []
    for block in blocks:
        for v in at.keys() & block:
            at[v].append(block)
    found = []
    tops = [max(at, key=component.degree.__getitem__)]
    for top in tops:
        for block in at[top]:
            lower = [v for v in block if v in at and v != top]
            found.append(RootedBlock(block, [top, *lower]))
            for v in lower:
                at[v].remove(block)
            tops += lower
    return found[::-1]
