# %% [markdown]
# # Solutions to lesson 3
#
# **1.** After `f`, both `c` and `d` have the label `[6]`, and the tie goes to `c`. Then
# `d` has `[6, 5]`, and after it `a` has `[5, 4]`. Then `b` has `[4, 3]`, which beats
# the `[4]` of `e`. Had the tie gone to `d`, the order would be just as good.

# %%
from math import factorial

import networkx as nx

import nx_lazyiter as nxl

G = nx.Graph(["ab", "ac", "ad", "bd", "cd", "be", "de", "cf", "df"])
assert nxl.lex_bfs(G, start=["f"]) == list("fcdabe")

# %% [markdown]
# **2.** Directly: no node may have two parents, so all arrows point away from one
# *root*, which is the only node with no parent, and any of the $n$ nodes can be the
# root.
#
# With the formula: the maximal cliques are the $n - 1$ edges. Two DAGs begin with each
# edge, since its direction settles all the other edges. The clique tree has $n - 2$
# separators. Each is a single node, and one DAG begins with it. That gives
# $2(n - 1) - (n - 2) = n$.

# %%
for n in range(2, 12):
    assert nxl.mec_size(nx.random_labeled_tree(n, seed=n)) == n

# %% [markdown]
# **3.** There are two maximal cliques of $n - 1$ nodes, and their separator has $n - 2$
# nodes. Once one of these three sets comes first, the remaining nodes have no edge
# between them. So the count is $2 \, (n - 1)! - (n - 2)!$.

# %%
for n in range(3, 12):
    G = nx.complete_graph(n)
    G.remove_edge(0, 1)
    assert nxl.mec_size(G) == 2 * factorial(n - 1) - factorial(n - 2)
