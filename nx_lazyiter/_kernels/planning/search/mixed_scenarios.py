"""Strengthen a scenario, by giving each node the result in which it orients least.

A fixed DAG bounds the worst case badly in a large clique. A node in the middle of the
clique orients about half of its edges there, but far fewer if it comes first or last.
So one DAG would refute few sets of targets.

But the results in a scenario need not come from one DAG. Choose any one result for each
node. Then, for each set of targets, there is a DAG on which the set orients no edge
outside the union of what its members orient in those results. One such mixed scenario
stands for a great many DAGs. ``docs/proofs/search.md`` has the proof.

A node may take its result from any scenario in the pool, so what was worst for it once
is not forgotten. A hub may also take the result in which it is the source.

For the bound that this strengthens, see `edge_scenarios`.
"""

from collections.abc import Collection

import numpy as np

from ...scoring.subgraphs import Subgraphs
from ...support.masks import bits
from .edge_bits import EdgeBits, Words, count_bits

LARGE_CLIQUE = 6  # nodes; with smaller cliques, mixing does not pay
_MOST_HUBS = 128  # each takes one pass over the component


class ScenarioMixer:
    """Mixes scenarios, and knows what each hub orients when it is the source."""

    def __init__(self, graph: Subgraphs, edges: EdgeBits) -> None:
        component = graph.component

        # A node with a known parent is the source of no DAG.
        sources = [v for v in range(graph.n) if not component.known.parents.get(v)]
        sources.sort(key=component.degree.__getitem__, reverse=True)
        hubs = sources[:_MOST_HUBS]
        self._hubs = np.array(hubs)

        # As the source, a hub orients every edge that is not inside one of its flowers.
        self._as_source = np.empty((len(hubs), edges.words), dtype=np.uint64)
        for i, v in enumerate(hubs):
            graph.clock.check()
            hub = 1 << v
            part = np.arange(graph.n)  # each node's part, named by its highest node
            for flower in graph.flowers(graph.everything ^ hub, hub):
                part[list(bits(flower))] = flower.bit_length() - 1
            self._as_source[i] = edges.between_parts(part)

    def mix(self, scenario: Words, pool: Words, targets: Collection[int]) -> None:
        """Give each node of a scenario the result that adds least to some targets.

        The targets themselves add nothing, so the scenario still refutes the plan that
        it came from.
        """
        # For each node, ``least`` counts the open edges that its present result adds.
        still_open = ~np.bitwise_or.reduce(scenario[list(targets)])
        least = count_bits(scenario & still_open, axis=1)

        added = count_bits(self._as_source & still_open, axis=1)
        is_better = added <= least[self._hubs]  # on a tie, it suits more other plans
        better_hubs = self._hubs[is_better]
        scenario[better_hubs] = self._as_source[is_better]
        least[better_hubs] = added[is_better]

        if pool.size:  # its axes are the target, the word and the scenario
            added = count_bits(pool & still_open[:, None], axis=1)
            nodes = np.flatnonzero(added.min(axis=1) < least)
            best_in_pool = added[nodes].argmin(axis=1)
            scenario[nodes] = pool[nodes, :, best_in_pool]
