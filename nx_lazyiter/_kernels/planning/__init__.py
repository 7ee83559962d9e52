"""The best experiments for a budget. Costs are integers here.

================  ============================================================
`run`             the front door, which can be stopped at any time
`curve`           the same for every budget up to a limit
`allocation`      shares the budget between the components, by a `knapsack`
`planner`         finds one component's best plan for each budget that matters
`tie_break`       a planner for the best average among the best worst cases
`complete`        the cheapest plan that leaves nothing to gain
`search`          what a planner runs: its `chooser` lists searches and bounds
`by_blocks`       what it runs in turns with that, if the blocks are small
`single`          the best node to add, on which `greedy` and `greedy_floor` build
`by_the_paper`    Algorithms 3 and 4, in place of all those shortcuts
`batches`         the other door: rounds of several nodes each
================  ============================================================
"""
