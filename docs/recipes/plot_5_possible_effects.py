"""
Estimate an effect across a class
=================================

The effect of Raf on Erk depends on which DAG of the class is true. List the estimates
that the DAGs give, each with the share of the DAGs that give it.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import nx_lazyiter as nxl

# Simulated observations stand in for your own table.
truth, random = nxl.sachs_dag(), np.random.default_rng(0)
data = pd.DataFrame(random.normal(size=(5000, len(truth))), columns=list(truth))
for v in nx.topological_sort(truth):
    data[v] += 0.6 * data[list(truth.pred[v])].sum(axis="columns")

G = nxl.essential_graph(truth)
possible = nxl.possible_effects(G, "Raf", "Erk", data)
effects = [each.effect for each in possible]
shares = [float(each.probability) for each in possible]

plt.figure(figsize=(5, 3), layout="constrained")
plt.hist(effects, weights=shares, bins=30)
plt.axvline(0.6 * 0.6, color="black", linestyle=":", label="true effect")
plt.xlabel("estimated effect of Raf on Erk")
plt.ylabel("share of the DAGs")
plt.legend()
plt.show()
