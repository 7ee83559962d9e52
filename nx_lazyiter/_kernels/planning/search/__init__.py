"""Branch and bound for one component and one budget. Read in this order.

====================  ========================================================
`branch_and_bound`    the subproblems, the branching rule and the main loop
`bounds`              the incumbents and lower bounds that a search maintains
`chooser`             which lower bound serves which objective
`edge_scenarios`      the bound for worst-case edges, stored in `edge_bits`
`mixed_scenarios`     what makes that bound strong in large cliques
`size_scenarios`      the bound for the class size
`submodular_bound`    the bound for average edges and entropy
`knapsack_bound`      the test that drops candidates, given their gains
`lp_relaxation`       a second search for worst-case edges, from below
`interleave`          the two searches in turn, as the `context` schedules them
`parallel`            the same search on several workers
`tree_partition`      a polynomial method for the worst case on a tree
====================  ========================================================

The proofs are in ``docs/proofs/search.md``.
"""
