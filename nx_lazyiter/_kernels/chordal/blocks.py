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
    blocks = _blocks(component)

    # The cut nodes are those that lie in more than one block.
    times = Counter(chain.from_iterable(blocks))
    blocks_at: dict[int, list[list[int]]] = {v: [] for v in times if times[v] > 1}
    if not blocks_at:
        return []
    for block in blocks:
        for v in blocks_at.keys() & block:
            blocks_at[v].append(block)

    # A breadth-first search from the root finds each block before those below it.
    root = max(blocks_at, key=component.degree.__getitem__)
    found = []
    tops = [root]
    for top in tops:
        for block in blocks_at[top]:
            lower = [v for v in block if v in blocks_at and v != top]
            found.append(RootedBlock(block, [top, *lower]))
            for v in lower:
                blocks_at[v].remove(block)  # The search must not come back up.
            tops += lower
    return found[::-1]


def _blocks(component: ChordalGraph) -> list[list[int]]:
    """List the nodes of each block."""
    # Along a perfect order, a node with one earlier neighbour begins a block. Any other
    # closes a triangle with its latest earlier neighbour, and joins that one's block.
    blocks: list[list[int]] = []
    block_of: dict[int, list[int]] = {}
    for v in range(1, component.n):
        earlier = component.earlier[v]
        latest = earlier[-1]
        if len(earlier) == 1:
            block = [latest]
            blocks.append(block)
        else:
            block = block_of[latest]
        block.append(v)
        block_of[v] = block
    return blocks
