# %% [markdown]
# # Solutions to lesson 5
#
# **1.** The children are the other neighbours, `p` and `u`. Every path from `d` or `e`
# to `v` runs through `w`, so they are A. The nodes `a` and `m` can be reached through a
# child, so they are D.

# %%
from math import prod
from statistics import mean

import networkx as nx

import nx_lazyiter as nxl

edges = "vp vu vc vw pu pc uc cw pa pm um wd we de"
G = nx.Graph(edges.split())
results = {R.parents: R for R in nxl.intervention_outcomes(G, "v")}
R = results[frozenset("cw")]
assert (R.children, R.separated, R.descendants) == ({*"pu"}, {*"de"}, {*"am"})

# %% [markdown]
# **2.** The mean is printed below, and it is under half of the 14 edges. No step
# changes `d - e`. While the two are in D, the only arrows into them come from `w`,
# which is adjacent to both, so no rule applies. Once they are in A, all their edges are
# undirected by Theorem 1.

# %%
steps = []
for P, R in results.items():
    if P:
        earlier = results[P - {max(P, key=list(G).index)}]
        steps.append({frozenset(arc) for arc in R.graph.edges ^ earlier.graph.edges})
print(mean(map(len, steps)))
assert mean(map(len, steps)) < 7
assert not any(frozenset("de") in step for step in steps)

# %% [markdown]
# **3.** This version remembers nothing, so it counts the same part again and again. The
# paper's table `CountDP` is what prevents that.


# %%
def count(nodes):
    """Count the DAGs of the connected chordal graph on some nodes of G."""
    if len(nodes) == 1:
        return 1
    outcomes = nxl.intervention_outcomes(G.subgraph(nodes), min(nodes))
    return sum(prod(map(count, outcome.components)) for outcome in outcomes)


assert count(set(G)) == nxl.mec_size(G)
