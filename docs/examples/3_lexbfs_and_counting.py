# %% [markdown]
# # 3. LexBFS, elimination orderings and counting
#
# Inside a chain component, a DAG of the class has no v-structure: each node's parents
# form a clique. Such an orientation exists only if the graph is *chordal*, which means
# that each cycle of four or more nodes has a chord.

# %%
from math import factorial

import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

broken = nx.Graph(["ab", "bc", "cd", "da", "ce", "de"])
try:
    nxl.mec_size(broken)
except nxl.NotEssentialGraphError as error:
    nxl.draw(broken, witness=error).set_title("Not chordal")

# %% [markdown]
# Lexicographic breadth-first search always moves to the node whose visited neighbours
# came earliest. On a chordal graph, pointing the edges along that order gives a DAG of
# the class, and the reversed order is a *perfect elimination ordering*. The search can
# begin with any clique.

# %%
G = nx.Graph(["ab", "ac", "bc", "bd", "cd", "de"])
pos = nxl.layout(G)
figure, axes = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
for ax, start in zip(axes, (["a"], ["d", "c"]), strict=True):
    order = nxl.lex_bfs(G, start)
    turn = {v: i for i, v in enumerate(order, 1)}
    D = nx.DiGraph(sorted(edge, key=turn.get) for edge in G.edges)
    nxl.draw(D, pos, ax, scores=turn).set_title(f"LexBFS from {', '.join(start)}")
    is_perfect = nxl.is_perfect_elimination_ordering(G, reversed(order))
    print(order, "perfect:", is_perfect, "v-structures:", list(nxl.v_structures(D)))

# %% [markdown]
# The maximal cliques of a chordal graph fit into a tree. Neighbouring cliques overlap
# in a *separator*.

# %%
tree = nxl.clique_tree(G)
nxl.draw(nx.relabel_nodes(tree, lambda K: " ".join(sorted(K)))).set_title("Clique tree")
separators = [S for _, _, S in tree.edges(data="separator")]

# %% [markdown]
# Every DAG of the class begins with some maximal clique, and may begin with several.
# But it always begins with exactly one more maximal clique than separators. So add up
# over the cliques, subtract over the separators, and each DAG counts once.
#
# Below we list the DAGs to check this. `mec_size` gets the same terms without listing.

# %%
dags = list(nxl.all_dags(G))


def beginning_with(nodes):
    """Count the DAGs in which no arrow enters these nodes from outside."""
    return sum(all(set(D.pred[v]) <= nodes for v in nodes) for D in dags)


plus, minus = [*map(beginning_with, tree)], [*map(beginning_with, separators)]
print(f"{plus} less {minus} is {sum(plus) - sum(minus)}; mec_size is {nxl.mec_size(G)}")

large = nxl.random_chordal_graph(200, 2000, seed=1)
print("200 nodes:", len(str(nxl.mec_size(large))), "digits")
print("a clique:", nxl.mec_size(nx.complete_graph(10)) == factorial(10))

# %% [markdown]
# ## Exercises
#
# 1. Use the clique tree to show that a tree on n nodes has n DAGs.
# 2. Find a formula for a clique on n nodes with one edge removed, and test it.

# %%
plt.show()
