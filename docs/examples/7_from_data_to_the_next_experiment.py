# %% [markdown]
# # 6. From data to the next experiment
#
# One study from end to end. The cells are simulated from the Sachs network with made-up
# linear effects, so we can check each step against the truth. This lesson also needs
# `pip install causal-learn`, which brings pandas.
#
# ## Measurements

# %%
from collections import Counter

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from causallearn.search.ConstraintBased.PC import pc
from scipy.stats import ttest_ind

import nx_lazyiter as nxl

truth, random = nxl.sachs_dag(), np.random.default_rng(0)
strength = {edge: random.uniform(0.3, 0.6) for edge in truth.edges}


def measure(cells, target=None):
    """Simulate a table of protein levels. A target is raised, whatever its causes."""
    levels = {}
    for v in nx.topological_sort(truth):
        caused = sum(strength[u, v] * levels[u] for u in truth.pred[v])
        levels[v] = random.normal(size=cells) + (3 if v == target else caused)
    return pd.DataFrame(levels)[list(truth)]


data = measure(10_000)

# %% [markdown]
# ## A search, and what we know already
#
# The PC algorithm estimates the essential graph, or CPDAG. Even on this much data it
# makes a mistake: it drops the edge between PKC and PKA. We happen to know that edge.
# `add_knowledge` would report the clash, and the repair lets our knowledge win.


# %%
def search(table):
    """Run the PC algorithm, and return its graph."""
    result = pc(table.to_numpy(), 0.01, node_names=list(table), show_progress=False)
    return nxl.from_causallearn(result)


known = nxl.Knowledge(required=[("PKC", "PKA")])
G, changes = nxl.repair_essential_graph(search(data), knowledge=known)
print([change for change in changes if change.before is None])
print(nxl.mec_size(G), "DAGs fit the data and the knowledge")

# %% [markdown]
# ## What is still uncertain
#
# Does Raf act on Mek, and what would raising it do to Erk further down?
# That depends on which DAG is true.

# %%
chances = nxl.edge_probabilities(G)
print("P(Raf -> Mek) =", chances["Raf", "Mek"])
effects = Counter()
for found in nxl.possible_effects(G, "Raf", "Erk", data):
    effects[round(found.effect, 2)] += found.probability
for effect, probability in sorted(effects.items()):
    print(f"effect {effect:.2f} with probability {probability}")

# %% [markdown]
# ## A plan
#
# Only four edges matter to us, and the lab has a drug for four proteins.

# %%
edges = [("Raf", "Mek"), ("PKC", "Raf"), ("PKA", "Jnk"), ("PKA", "P38")]
drugs = ["Raf", "Erk", "Jnk", "P38"]
question = {"weight": dict.fromkeys(edges, 1), "candidates": drugs}
plan = nxl.passive_design(G, budget=1, **question)
print(sorted(plan.targets), "settles at least", plan.score, "of the 4 edges")
pos = nxl.layout(G)
nxl.draw(G, pos, targets=plan, probabilities=chances, font_size=12)

# %% [markdown]
# ## The lab's report
#
# The lab raises the target and lists the proteins whose level moved.

# %%
(target,) = plan.targets
treated = measure(2000, target)
changed = [v for v in G if v != target and ttest_ind(treated[v], data[v]).pvalue < 1e-4]
print("changed:", changed)
after = nxl.apply_intervention(G, target, changed=changed)
nxl.draw(after, pos, targets=plan, oriented=G, font_size=12)
is_right = all(truth.has_edge(*arrow) for arrow in nxl.directed_edges(after))
print(nxl.mec_size(after), "DAGs are left. All arrows are true:", is_right)

left = {round(e.effect, 2) for e in nxl.possible_effects(after, "Raf", "Erk", data)}
print("Possible effects of Raf on Erk:", sorted(left))
print("The true one:", round(strength["Raf", "Mek"] * strength["Mek", "Erk"], 2))

# %% [markdown]
# ## The next plan
#
# Plan again on the new graph.

# %%
following = nxl.passive_design(after, budget=1, **question)
print("Next:", sorted(following.targets), "settles", following.score, "more")

# %% [markdown]
# ## If the graph itself is uncertain
#
# A plan is exact only for the graph that it is given. So repeat the search and the plan
# on bootstrap samples, and see which targets persist. One of our edges may be
# missing from a sample's graph, and only edges can have a weight.

# %%
votes = Counter()
for _ in range(20):
    sample = data.sample(frac=1, replace=True, random_state=random)
    H, _ = nxl.repair_essential_graph(search(sample), knowledge=known)
    present = {edge: 1 for edge in edges if H.to_undirected().has_edge(*edge)}
    best = nxl.passive_design(H, budget=1, weight=present, candidates=drugs)
    votes.update(best.targets or ["nothing to settle"])
print(votes.most_common())

# %% [markdown]
# ## Exercises
#
# 1. Plan for the whole graph with `objective="entropy", case="average"`. How many bits
#    does the best target yield, and is it the same protein?
# 2. Treat only 10 cells. Which responses are missed, and does `apply_intervention`
#    notice?

# %%
plt.show()
