# %% [markdown]
# # 5. Planning a budget on the Sachs network
#
# Often all experiments must be ordered at once, before any result is known. First, how
# unsure are we? Uniform samples from the class turn any networkx question into a
# probability, with each DAG taken as equally likely.

# %%
import math

import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

truth = nxl.sachs_dag()
G = nxl.essential_graph(truth)


def chance_upstream(graph, cause, effect, draws=2000):
    """Estimate the share of DAGs with a directed path from cause to effect."""
    dags = nxl.sample_dags(graph, draws, seed=1)
    return sum(nx.has_path(D, cause, effect) for D in dags) / draws


print("P(Raf is upstream of Akt) is about", chance_upstream(G, "Raf", "Akt"))

# %% [markdown]
# Now some prices, made up for this lesson. Suppose that nothing can set PKA.

# %%
costs = dict.fromkeys(G, 1) | {"PKC": 3, "Mek": 2, "PKA": math.inf}
design = nxl.passive_design(G, costs, budget=3)
print(sorted(design.targets), "cost", design.cost, "and orient", design.score, "edges")

# %% [markdown]
# The score is a guarantee: it holds whichever DAG is true. `worst_case_dag` shows a
# truth that allows no more than that. The real one may be kinder.

# %%
pos = nxl.layout(G)
unlucky = nxl.worst_case_dag(G, design.targets)
figure, axes = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
for ax, name, D in zip(axes, ("Worst", "Real"), (unlucky, truth), strict=True):
    after = nxl.essential_graph(D, design.targets)
    nxl.draw(after, pos, ax, targets=design.targets, oriented=G, legend=False)
    ax.set_title(f"{name} case: {len(list(nxl.directed_edges(after)))} edges oriented")
print("Given the real results, it is", chance_upstream(after, "Raf", "Akt"))

# %% [markdown]
# What does more money buy, and how much would a rule of thumb lose?

# %%
budgets = range(10)
figure, ax = plt.subplots(figsize=(6, 3.5), layout="constrained")
for method, marker in ("exact", "o"), ("max_degree", "^"):
    scores = [nxl.passive_design(G, costs, b, method=method).score for b in budgets]
    ax.plot(budgets, scores, marker=marker, label=method)
ax.set(xlabel="budget", ylabel="edges oriented for certain")
ax.legend()

# %% [markdown]
# ## Exercises
#
# 1. Plan again with `objective="mec_size"`, and with `case="average"`. When do the
#    targets change?
# 2. If one experiment may set many proteins at once, `identifying_experiments(G)` needs
#    only two. Check them with `design_score`, and explain why one cannot be enough.

# %%
plt.show()
