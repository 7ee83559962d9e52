"""The DAGs of a class, each weighed by how well it explains some measurements.

==================  ==========================================================
`terms`             a sum over all DAGs, with one term for each result of LazyIter
`passes`            from the terms' weights to probabilities, the best DAG and samples
`likelihoods`       how well some parents explain one node: BGe and BDeu
`study`             which rows speak for which node, and whether the class fits them
==================  ==========================================================
"""
