"""The cheapest way to orient a component when each experiment may depend on the last.

The parts that a result leaves are independent, so the least cost of a part C is

    V(C) = min over v of [ cost(v) + the maximum, or the mean, over the results of v
                           of the sum of V over the parts that the result leaves ].

For an average, V is summed over the DAGs of C, to stay an integer. A cost of None marks
a node that cannot be a target, and V is 0 for a part that has no other nodes. The
proofs are in ``docs/proofs/adaptive.md``. Read in this order.

==============  ==============================================================
`results`       the results of one experiment, with twins taken together
`records`       a part and an experiment in it, with bounds on their costs
`parts`         the table of those records, each built when first met
`search`        branch and bound on the recurrence
`targets`       which targets are worth trying, and in which order
`bounds`        the lower bounds that need no search
`coarser`       results that reveal less, for a better lower bound
`policy`        the next target in any part, once the search is over
==============  ==============================================================
"""
