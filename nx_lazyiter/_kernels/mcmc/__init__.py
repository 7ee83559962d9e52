"""DAGs drawn from their posterior with no class given, and plans from such draws.

==================  ==========================================================
`prior`             which parent sets are allowed, and what each arrow costs
`families`          a node's best parents among the earlier nodes, by grow and shrink
`orders`            random topological orders, as times
`order_search`      simulated annealing over the orders, with no candidate lists
`search`            whole searches, and the best of two DAGs
`candidates`        each node's candidate parents, from the DAGs that were found
`parent_sets`       the score of each subset of a node's candidate parents
`order_mcmc`        many Markov chains over the orders of the nodes, in one array
`sampler`           those steps in turn, for two independent groups of chains
`sample`            the DAGs that were drawn: probabilities, and the best one
`paths`             descendants and total effects in each of those DAGs
`settling`          which experiments would orient each arrow of one DAG
`coverage`          the weight that some targets settle: greedy plans, and bounds
`solver`            scipy's `milp`, in a way that can be stopped
`max_coverage`      the targets that settle most weight within a budget
==================  ==========================================================

The proofs are in ``docs/proofs/mcmc.md``.
"""
