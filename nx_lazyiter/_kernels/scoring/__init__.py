"""What a plan leaves unknown in one component: its loss. Read in this order.

==================  ==========================================================
`objectives`        the loss of a bucket, and how losses combine
`method`            what a method is asked, and has to provide
`scorer`            the door, with the one list that orders the methods
`subgraphs`         branches, flowers and counts of node sets, on masks
`any_plan`          methods for experiments on any number of nodes
`many_targets`      for experiments on one node each, beginning with `recurrence`
`one_target`        for every single target at once
`by_blocks`         for any plan, where the blocks are small
`each_edge`         for the chance that a plan settles each edge
==================  ==========================================================
"""
