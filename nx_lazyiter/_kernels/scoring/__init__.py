"""What a plan leaves unknown in one component: its *loss*.

In the worst case the loss is the largest over the DAGs of the class. In the average
case it is the *sum* over them, so that it stays an integer. Read in this order:

==================  ==========================================================
`objectives`        what a part is worth, and how parts combine
`recurrence`        the paper's Algorithm 4, which scores any objective
`joint`             the same for experiments on several nodes at once
`scorer`            the one place that picks a method
`trees`             shortcut: any plan on a tree, in closed form
`grouped`           shortcut: results that are alike, taken together
`single_edges`      shortcut: edges, worst case, every single target at once
`single_average`    shortcut: the same on average
`single_size`       shortcut: the same for DAGs, worst case
`simplicial`        shortcut: a target whose neighbours form a clique
`cut_nodes`         shortcut: DAGs on average, branch by branch
`worst_edges`       shortcut: edges, worst case
`average_edges`     shortcut: edges, average case
==================  ==========================================================
"""
