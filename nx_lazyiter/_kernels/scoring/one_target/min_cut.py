"""The best subset of a clique, where sets pay off if they are all in or all out."""

from collections.abc import Sequence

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

    place = {v: i for i, v in enumerate(bits(nodes), 2)}
    source, sink, total = 0, 1, 0
    edges = [(i, j, 1) for i in place.values() for j in place.values() if i != j]
    edges += [(i, sink, slope) for i in place.values()]
    terms = [(True, *term) for term in all_in] + [(False, *term) for term in all_out]
    for own, (is_in, members, reward) in enumerate(terms, len(place) + 2):
        total += reward
        # Cutting a member's edge saves nothing on cutting the set's own.
        if is_in:
            edges.append((source, own, reward))
            edges += [(own, place[v], reward) for v in bits(members)]
        else:
            edges.append((own, sink, reward))
            edges += [(place[v], own, reward) for v in bits(members)]
    size = len(place) + len(terms) + 2
    tails, heads, capacities = np.array(edges, dtype=np.int32).reshape(-1, 3).T
    network = csr_array((capacities, (tails, heads)), shape=(size, size))
    return int(csgraph.maximum_flow(network, source, sink).flow_value) - total
