"""
Rank the targets
================

Score every node by the number of edges that an experiment on it orients in the worst
case, and mark the best node. If several nodes tie, the first of them is chosen.
"""

import matplotlib.pyplot as plt

import nx_lazyiter as nxl

G = nxl.essential_graph(nxl.sachs_dag())
scores = nxl.target_scores(G)
best = nxl.best_single_target(G)
print(f"{best} orients at least {scores[best]} edges")

nxl.draw(G, scores=scores, targets=[best])
plt.show()
