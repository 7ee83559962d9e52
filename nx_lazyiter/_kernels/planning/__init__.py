"""The best single-node experiments for a budget. Costs are integers here.

==============  ==============================================================
`run`           the front door, which can be stopped at any time
`greedy`        the plans that need no search
`single`        the best node to add, found by bounds before exact scores
`allocation`    shares the budget between the components, by a `knapsack`
`planner`       finds one component's best plan for each budget that matters
`search`        branch and bound over sets of targets, for any objective
`bounds`        the one place that picks something better:
`edge_bounds`   what prunes it when edges are counted
`relaxation`    a floor for those, from a linear programme
`size_bounds`   what prunes it when DAGs are counted
`tree_search`   what replaces it for the worst case on a tree
`needed`        the cheapest plan that leaves nothing to gain
`batch`         the other door: rounds of several nodes each
`rounds`        fits its targets into those rounds
`parallel`      shares a search between workers
==============  ==============================================================
"""
