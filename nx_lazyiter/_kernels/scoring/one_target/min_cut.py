"""The best subset of a clique, where sets pay off if they are all in or all out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...support.masks import bits

Terms = Sequence[tuple[int, int]]  # a mask and its reward


def best_subset(nodes: int, slope: int, all_in: Terms, all_out: Terms) -> int:
    """Return the least value of any subset P of the k ``nodes``.

    The value is ``|P| (k - |P|) + slope |P|``, less the rewards of the sets of
    ``all_in`` that lie within P, and of those of ``all_out`` that miss it. The slope
    is 0 or more.

    P is the source's side of a minimum cut. Each set gets a node of its own, and the
    edge that holds its reward is cut unless its members are all on the right side.
    """
    from scipy.sparse import csgraph, csr_array  # slow to import, so only on demand

    terms, k = [*all_in, *all_out], nodes.bit_count()
    width = nodes.bit_length() // 8 + 1  # of a mask, in bytes
    rewards = np.array([reward for _, reward in terms], dtype=np.int32)
    data = b"".join([members.to_bytes(width, "little") for members, _ in terms])
    flags = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    term, member = flags.reshape(-1, 8 * width)[:, list(bits(nodes))].nonzero()
    # The network has the k nodes, then one for each set, then the source and the sink.
    own, source = k + np.arange(len(terms)), k + len(terms)
    sink, is_in = source + 1, own < k + len(all_in)
    links = np.where(is_in[term], (own[term], member), (member, own[term]))
    edges: list[Any] = [
        (*(1 - np.eye(k)).nonzero(), 1),
        (np.arange(k), sink, slope),
        (np.where(is_in, source, own), np.where(is_in, own, sink), rewards),
        # Cutting a member's edge saves nothing on cutting the set's own.
        (*links, rewards[term]),
    ]
    table = np.hstack([np.broadcast_arrays(*group) for group in edges])
    tails, heads, capacities = table.astype(np.int32)
    network = csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    return int(csgraph.maximum_flow(network, source, sink).flow_value - rewards.sum())
