# %% [markdown]
# # Solutions to lesson 4
#
# **1.** Every subset of the $n - 1$ neighbours is a clique, so there are $2^{n-1}$
# results. If the target has $p$ parents, then the parents and the children form two
# separate chain components, which leaves $p! \, (n - 1 - p)!$ DAGs. That number is
# largest, at $(n - 1)!$, when the target has no parents or no children.

# %%
from math import factorial
from statistics import mean

import networkx as nx

import nx_lazyiter as nxl

outcomes = list(nxl.intervention_outcomes(nx.complete_graph(6), 0))
assert len(outcomes) == 2**5
assert {len(o.parents) for o in outcomes if o.mec_size == factorial(5)} == {0, 5}

# %% [markdown]
# **2.** The middle one. A DAG of a path is fixed by its *root*, the only node with no
# parent. An experiment says whether the root is the target, or lies to the left or to
# the right of the target. That is binary search: 7 candidates fall to 3, and then to 1.
# So two experiments always suffice, and one does not.

# %%
path = nx.path_graph(7)
assert nxl.best_single_target(path) == 3
assert max(len(list(nxl.active_learning(path, D))) for D in nxl.all_dags(path)) == 2

# %% [markdown]
# **3.** Active learning needs about one more. It can never need fewer, since the
# experiments that found a DAG also confirm it.

# %%
G = nxl.essential_graph(nxl.sachs_dag())
extra = [
    len(list(nxl.active_learning(G, D))) - len(nxl.verifying_set(D))
    for D in nxl.sample_dags(G, 50, seed=0)
]
print(mean(extra))
assert min(extra) >= 0
assert round(mean(extra)) == 1
