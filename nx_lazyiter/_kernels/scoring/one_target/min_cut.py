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
    apart = 1 - np.eye(k, dtype=int) if apart is None else apart
    width = nodes.bit_length() // 8 + 1  # of a mask, in bytes
    rewards = np.array([reward for _, reward in terms], dtype=apart.dtype)
    data = b"".join([members.to_bytes(width, "little") for members, _ in terms])
    flags = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    term, member = flags.reshape(-1, 8 * width)[:, list(bits(nodes))].nonzero()
    # The network has the k nodes, then one for each set, then the source and the sink.
    own = k + np.arange(len(terms))
    source = k + len(terms)
    sink = source + 1
    is_in = own < k + len(all_in)
    links = np.where(is_in[term], (own[term], member), (member, own[term]))
    edges: list[Any] = [
        (*apart.nonzero(), apart[apart.nonzero()]),
        (np.arange(k), sink, slope),
        (np.where(is_in, source, own), np.where(is_in, own, sink), rewards),
        # Cutting a member's edge saves nothing on cutting the set's own.
        (*links, rewards[term]),
    ]
    tails, heads, room = np.hstack([np.broadcast_arrays(*group) for group in edges])
    ends = tails.astype(np.int32), heads.astype(np.int32)
    return _maximum_flow(*ends, room, source) - int(rewards.sum())


def _maximum_flow(tails: Any, heads: Any, room: Any, source: int) -> int:
    """Return the most that can flow to the sink, which comes after the source.

    Large capacities are rounded down to their first bits. That leaves less than one
    unit unused on each edge of some cut, and the next round fills that in.
    """
    from scipy.sparse import csgraph, csr_array  # slow to import, so only on demand

    n = source + 2
    total = 0
    most = int(room[tails == source].sum())  # that can still flow
    if most >= _MOST:  # flow may have to be sent back, so give each edge an opposite
        keys = np.concatenate([tails, heads]).astype(int) * n
        keys, where = np.unique(
            keys + np.concatenate([heads, tails]), return_inverse=True
        )
        forwards = room
        room = np.zeros(len(keys), dtype=object)
        room[where[: len(tails)]] = forwards
        tails, heads = np.array(np.divmod(keys, n), dtype=np.int32)
    while True:
        unit = most // _MOST + 1
        rounded = (np.where(room < most, room, most) // unit).astype(np.int32)
        network = csr_array((rounded, (tails, heads)), shape=(n, n))
        found = csgraph.maximum_flow(network, source, source + 1)
        total += unit * int(found.flow_value)
        if unit == 1:
            return total
        room = room - unit * np.ravel(found.flow[tails, heads]).astype(object)
        most = min(most - unit * int(found.flow_value), unit * len(room))
