# %% [markdown]
# # Solutions to lesson 2
#
# **1.** Rule 1 gives `3 -> 4`, and then `4 -> 5`. Nothing follows for the edges to the
# left of 2, since `1 -> 2 -> 3` and `1 <- 2 -> 3` are both free of v-structures. The
# path `0 - 1 - 2` is left, with 3 DAGs.

# %%
import networkx as nx

import nx_lazyiter as nxl

G = nx.DiGraph(nx.path_graph(6))
G.remove_edge(3, 2)
steps = [(step.rule, step.edge) for step in nxl.meek_steps(G)]
assert steps == [(1, (3, 4)), (1, (4, 5))]
assert nxl.mec_size(nxl.meek_closure(G)) == 3

# %% [markdown]
# **2.** Six arrows tie, and each implies 10 more. Each of the six starts at a node with
# only two neighbours: Jnk, P38 or Akt. An arrow `a -> x` orients the edge from `x` to
# every neighbour that is not adjacent to `a`, by rule 1. Each of the six arrows points
# at a node with at least one such neighbour, and the new arrows then set off the rules
# again.

# %%
sachs = nxl.essential_graph(nxl.sachs_dag())
implied = {
    arc: len(list(nxl.directed_edges(nxl.add_knowledge(sachs, required=[arc])))) - 1
    for arc in sachs.edges
}
most = max(implied.values())
best = [arc for arc in implied if implied[arc] == most]
print(best, "each imply", most)
assert (len(best), most) == (6, 10)
assert {tail for tail, _ in best} == {"Jnk", "P38", "Akt"}

# %% [markdown]
# **3.** It is not. The arrows `a -> x` and `b -> x` are still forced by `y -> x`, but
# they do not form a v-structure now that `a` and `b` are adjacent.

# %%
G = nxl.from_edges(["ay", "by"], ["xa", "xb", "xy", "ab"])
assert any(D.has_edge("y", "x") for D in nxl.all_dags(G))
