# %% [markdown]
# # Solutions to lesson 1
#
# **1.** Reversing the arrow would give `xray -> either <- tub`. The nodes `xray` and
# `tub` are not adjacent, so that is a new v-structure, and the DAG would be in another
# class.

# %%
import networkx as nx

import nx_lazyiter as nxl

D = nxl.asia_dag()
turned = D.copy()
turned.remove_edge("either", "xray")
turned.add_edge("xray", "either")
print(set(nxl.v_structures(turned)) - set(nxl.v_structures(D)))
assert not nxl.is_markov_equivalent(D, turned)

# %% [markdown]
# **2.** It is still 6. The v-structure at `dysp` is gone, but `either -> dysp` stays
# directed for the same reason as `either -> xray`. The two chain components are as
# before.

# %%
D.remove_edge("bronc", "dysp")
G = nxl.essential_graph(D)
print(list(nxl.undirected_edges(G)))
assert nxl.mec_size(G) == 6

# %% [markdown]
# **3.** There are 6. Now `a` and `c` are adjacent, so the two arrows into `b` do not
# form a v-structure. A triangle implies no independence at all, and each of the $3!$
# orders of its nodes gives an equivalent DAG.

# %%
triangle = nx.DiGraph(["ab", "cb", "ac"])
assert nxl.mec_size(nxl.essential_graph(triangle)) == 6
