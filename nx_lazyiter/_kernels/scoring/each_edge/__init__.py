"""For each undirected edge, the number of DAGs on which a plan leaves it undirected.

These numbers add up to the loss of edges, summed over all DAGs. So each method here
follows one that finds that sum, with the edges kept apart: `by_results` follows
`Grouped`, `by_starts` follows `AverageEdges`, and `by_sources` follows `MultiNode`.

The proofs are in ``docs/proofs/many-targets.md``.
"""
