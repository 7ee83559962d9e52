# %% [markdown]
# # 2. Meek's rules, step by step
#
# One arrow can imply others, because a DAG of the class may have no directed cycle and
# no new v-structure. Four rules find every implied arrow. In each picture the black
# arrows are known, and they force `x -> y`.

# %%
import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

patterns = [
    nxl.from_edges(["ax"], ["xy"]),
    nxl.from_edges(["xa", "ay"], ["xy"]),
    nxl.from_edges(["ay", "by"], ["xa", "xb", "xy"]),
    nxl.from_edges(["ab", "by"], ["xa", "xb", "xy"]),
]
pos = {"x": (0, 1), "a": (1, 1), "b": (0, 0), "y": (1, 0)}
figure, axes = plt.subplots(1, 4, figsize=(10, 2.4), layout="constrained")
for ax, G in zip(axes, patterns, strict=True):
    (step,) = nxl.meek_steps(G)
    nxl.draw(nxl.meek_closure(G), pos, ax, oriented=G, legend=False)
    ax.set_title(f"Rule {step.rule}")

# %% [markdown]
# Each new arrow can set off another rule. Suppose that a biologist tells us one arrow
# of the Sachs network, `Raf -> Mek`, and we follow the consequences.

# %%
G = nxl.essential_graph(nxl.sachs_dag())
G.remove_nodes_from(["Plcg", "PIP2", "PIP3"])  # a separate component
pos = nxl.layout(G)
G.remove_edge("Mek", "Raf")  # which leaves only the arc Raf -> Mek

steps = list(nxl.meek_steps(G))
figure, axes = plt.subplots(2, 2, figsize=(8, 7), layout="constrained")
for ax, (rule, (x, y), witness) in zip(axes.flat, steps, strict=True):
    G.remove_edge(y, x)
    nxl.draw(G, pos, ax, oriented=[(x, y)], legend=False)
    ax.set_title(f"Rule {rule} gives {x} -> {y}, through {' and '.join(witness)}")
print(sum(1 for _ in nxl.all_dags(G)), "DAGs fit that knowledge")

# %% [markdown]
# Knowledge can also contradict itself. Then no DAG fits, and the error says where.

# %%
try:
    nxl.meek_closure(nxl.from_edges(["ab", "dc"], ["bc"]))
except nx.NetworkXUnfeasible as error:
    print(error)

# %% [markdown]
# ## Exercises
#
# 1. For rules 3 and 4, suppose `y -> x`. Orient the other lines so as to avoid a cycle,
#    and find the new v-structure that results.
# 2. Which single arrow of the Sachs network, if known, would imply the most others?
#    Try every arc of the essential graph with `meek_steps`.

# %%
plt.show()
