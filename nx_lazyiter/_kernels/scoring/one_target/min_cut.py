"""Minimise a submodular function of the subsets of a clique, by one minimum cut.

The function is a cut in a complete graph, less rewards for sets that lie wholly inside
the subset or wholly outside it. The network has one node for each member and each such
set, and scipy finds its maximum flow in polynomial time.

See V. Kolmogorov and R. Zabih, "What energy functions can be minimized via graph
cuts?", IEEE TPAMI, 2004.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...support.arcs import pair_keys
from ...support.masks import bits

Terms = Sequence[tuple[int, int]]  # a mask and its reward

_MOST = 2**30  # scipy's capacities have 32 bits


def best_subset(
    nodes: int, slope: int, all_in: Terms, all_out: Terms, apart: Any = None
) -> int:
    """Return the least value of any subset P of the k ``nodes``.

    The value is ``|P| (k - |P|) + slope |P|``, less the rewards of the sets of
    ``all_in`` that lie within P, and of those of ``all_out`` that miss it. The slope
    is 0 or more. If a matrix ``apart`` is given, the first term is its sum over the
    rows of P and the columns of the rest, and all numbers may be of any size.

    P is the source's side of a minimum cut. Each set gets a node of its own, and the
    edge that holds its reward is cut unless its members are all on the right side.
    """
    terms = [*all_in, *all_out]
    k = nodes.bit_count()
    if apart is None:
        apart = 1 - np.eye(k, dtype=np.int64)
    rewards = np.array([reward for _, reward in terms], dtype=apart.dtype)

    # The network has the k nodes, then one for each set, then the source and the sink.
    own = k + np.arange(len(terms))
    source = k + len(terms)
    sink = source + 1
    is_in = own < k + len(all_in)

    # Each group of edges has tails, heads and capacities. A cut pays for the pairs of
    # nodes that it separates, and the slope for each node of P.
    rows, columns = apart.nonzero()
    between_nodes = (rows, columns, apart[rows, columns])
    to_sink = (np.arange(k), sink, slope)

    # A set's reward lies on an edge from the source if its members are wanted in P, and
    # on an edge to the sink if not.
    reward_tails = np.where(is_in, source, own)
    reward_heads = np.where(is_in, own, sink)
    with_rewards = (reward_tails, reward_heads, rewards)

    # Edges in the same direction join a set to its members. Each holds the whole
    # reward, so cutting a member's edge saves nothing on cutting the set's own.
    term, member = _memberships(nodes, terms)
    outwards = (own[term], member)
    inwards = (member, own[term])
    link_tails, link_heads = np.where(is_in[term], outwards, inwards)
    to_members = (link_tails, link_heads, rewards[term])

    groups: list[Any] = [between_nodes, to_sink, with_rewards, to_members]
    tables = [np.broadcast_arrays(*group) for group in groups]
    tails, heads, capacity = np.hstack(tables)
    tails = tails.astype(np.int32)
    heads = heads.astype(np.int32)

    # A cut pays the rewards that P misses, where the value takes off those it collects.
    return _maximum_flow(tails, heads, capacity, source) - int(rewards.sum())


def _memberships(nodes: int, terms: Terms) -> tuple[Any, Any]:
    """Pair each term's place with the place in ``nodes`` of each of its members."""
    width = nodes.bit_length() // 8 + 1  # of a mask, in bytes
    data = b"".join([members.to_bytes(width, "little") for members, _ in terms])
    flags = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    rows = flags.reshape(-1, 8 * width)  # one for each term, with a column for each bit
    term, member = rows[:, list(bits(nodes))].nonzero()
    return term, member


def _maximum_flow(tails: Any, heads: Any, capacity: Any, source: int) -> int:
    """Return the most that can flow to the sink, which comes after the source.

    Large capacities are rounded down to their first bits. That leaves less than one
    unit unused on each edge of some cut, and the next round fills that in.
    """
    from scipy.sparse import csgraph, csr_array  # slow to import, so only on demand

    sink = source + 1
    n = sink + 1
    most = int(capacity[tails == source].sum())  # that can still flow
    if most >= _MOST:  # a later round may have to send flow back
        tails, heads, capacity = _with_opposite_edges(tails, heads, capacity, n)

    total = 0
    while True:
        # No edge needs more than ``most``, so in this unit all fit into 32 bits.
        unit = most // _MOST + 1
        capped = np.where(capacity < most, capacity, most)
        rounded = (capped // unit).astype(np.int32)
        network = csr_array((rounded, (tails, heads)), shape=(n, n))
        found = csgraph.maximum_flow(network, source, sink)
        value = unit * int(found.flow_value)
        total += value
        if unit == 1:
            return total

        # The residual network has a cut with less than one unit on each edge.
        flows = np.ravel(found.flow[tails, heads]).astype(object)
        capacity = capacity - unit * flows
        most = min(most - value, unit * len(capacity))


def _with_opposite_edges(
    tails: Any, heads: Any, capacity: Any, n: int
) -> tuple[Any, Any, Any]:
    """Give each edge that has no opposite one, with capacity 0."""
    both_tails = np.concatenate([tails, heads])
    both_heads = np.concatenate([heads, tails])

    # Writing an edge as one number lets numpy drop those that are there twice.
    both_keys = pair_keys(both_tails, both_heads, n)
    keys, places = np.unique(both_keys, return_inverse=True)
    new_capacity = np.zeros(len(keys), dtype=object)
    new_capacity[places[: len(tails)]] = capacity
    new_tails, new_heads = np.array(np.divmod(keys, n), dtype=np.int32)
    return new_tails, new_heads, new_capacity
