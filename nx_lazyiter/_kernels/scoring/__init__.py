"""The loss of a given plan on one chain component: what the plan leaves unknown.

The loss is taken in the worst case over the DAGs of the class, or summed over them for
an average. Every method gives the same number as the paper's Algorithm 4, and is tested
against it. Read in this order.

==================  ==========================================================
`objectives`        the loss of a chain component, and how losses combine
`method`            the query that a method answers
`scorer`            the entry point, and the table that says which method runs
`subgraphs`         connected pieces, flowers and counts of node sets
`many_targets`      methods for experiments on one node each
`any_plan`          methods for experiments on any number of nodes
`one_target`        the loss of every single target at once
`by_blocks`         a dynamic programme over the block tree
`each_edge`         the number of DAGs in which each edge stays undirected
==================  ==========================================================

The proofs are in ``docs/proofs/scoring.md``.
"""
