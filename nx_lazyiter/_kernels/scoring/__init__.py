"""What a plan leaves unknown in one chain component: its *loss*.

The loss is the number of edges left undirected, or of DAGs left. In the worst case
it is the largest over the DAGs of the class. In the average case it is the *sum*
over them, so that it stays an integer. `Scorer` picks the method:

==================  ==========================================================
`trees`             any plan on a tree, in closed form
`worst_edges`       single-node experiments, edges, worst case
`average_edges`     single-node experiments, edges, average case
`class_size`        single-node experiments, DAGs, both cases
`joint`             experiments on several nodes at once
==================  ==========================================================
"""
