# %% [markdown]
# # 5. Planning a budget on the Sachs network
#
# Often all experiments must be ordered at once, before any result is known. First, how
# unsure are we? Take each DAG of the class as equally likely, and ask.

# %%
import math

import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

truth = nxl.sachs_dag()
G = nxl.essential_graph(truth)
print("P(Raf is upstream of Akt) =", nxl.descendant_probabilities(G, "Raf")["Akt"])

# %% [markdown]
# For a question that has no function of its own, uniform samples give an estimate.

# %%
depths = [nx.dag_longest_path_length(D) for D in nxl.sample_dags(G, 500, seed=1)]
print("The longest causal chain has about", sum(depths) / len(depths), "arrows")

# %% [markdown]
# Now some prices, made up for this lesson. Suppose that nothing can set PKC.

# %%
costs = dict.fromkeys(G, 1) | {"PKA": 2, "Mek": 2, "PKC": math.inf}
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
print("Given the real results, P =", nxl.descendant_probabilities(after, "Raf")["Akt"])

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
