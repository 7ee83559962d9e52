"""For each undirected edge, the number of DAGs on which a plan leaves it undirected.

These numbers add up to the summed loss of edges. So each method here is the one that
finds that sum, with the edges kept apart.
"""
