"""The best single-node experiments for a budget. Costs are integers here.

==============  ==============================================================
`allocation`    shares the budget between the chain components
`planner`       finds one component's best plan for each budget that matters
`search`        branch and bound over sets of targets
`edge_bounds`   what prunes it when edges are counted
`size_bounds`   what prunes it when DAGs are counted
`tree_search`   what replaces it for the worst case on a tree
==============  ==============================================================
"""
