# %% [markdown]
# # 1. What a class is
#
# Observation alone cannot tell some causal stories apart. Two DAGs imply the same
# conditional independences exactly when they have the same skeleton and the same
# *v-structures*: patterns `a -> c <- b` with `a` and `b` not adjacent.

# %%
import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

chain = nx.DiGraph([("a", "b"), ("b", "c")])
fork = nx.DiGraph([("b", "a"), ("b", "c")])
collider = nx.DiGraph([("a", "b"), ("c", "b")])
print("chain and fork:", nxl.is_markov_equivalent(chain, fork))
print("chain and collider:", nxl.is_markov_equivalent(chain, collider))

# %% [markdown]
# The *essential graph* stands for a whole class. It keeps an arrow if every DAG of the
# class agrees on it, and draws a plain line if not. Here is a small medical network.

# %%
D = nxl.asia_dag()
G = nxl.essential_graph(D)
pos = nxl.layout(D)
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.8), layout="constrained")
nxl.draw(D, pos, left).set_title("The truth")
nxl.draw(G, pos, right).set_title("What observation can show")
print("v-structures:", list(nxl.v_structures(D)))

# %% [markdown]
# The coloured groups are *chain components*. Each can be oriented without regard to
# the others, so their counts multiply: 2 ways times 3 ways.
#
# `mec_size` takes arrows as known. Give it the essential graph: a DAG counts as 1.

# %%
print(nxl.mec_size(G), "DAGs in the class, but mec_size(D) is", nxl.mec_size(D))
figure, axes = plt.subplots(2, 3, figsize=(11, 7), layout="constrained")
for ax, member in zip(axes.flat, nxl.all_dags(G), strict=True):
    nxl.draw(member, pos, ax, oriented=G, legend=False)

# %% [markdown]
# ## Exercises
#
# 1. `either -> xray` is in no v-structure. Why is it directed in the essential graph?
# 2. Remove the arc `bronc -> dysp` from `D`. Predict the size of the new class, then
#    check with `mec_size`.

# %%
plt.show()
