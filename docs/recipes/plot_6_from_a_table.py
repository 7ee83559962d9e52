"""
Go from a table to the next experiment
======================================

With no graph to start from, sample DAGs from the posterior, and ask which experiment
would best resolve their disagreements. An undirected edge is labelled with its likelier
direction.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import nx_lazyiter as nxl

# Simulated observations stand in for your own table.
truth, random = nxl.asia_dag(), np.random.default_rng(0)
data = pd.DataFrame(random.normal(size=(2000, len(truth))), columns=list(truth))
for v in nx.topological_sort(truth):
    data[v] += 0.6 * data[list(truth.pred[v])].sum(axis="columns")

belief = nxl.sample_posterior(data, seed=0)
plan = belief.design(budget=1)
print("Intervene on", *plan.targets)

nxl.draw(belief, targets=plan)
plt.show()
