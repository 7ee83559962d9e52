# %% [markdown]
# # 7. From data to the next experiment
#
# You will learn:
#
# - how to get an essential graph from a table of measurements, and mend it with what
#   you know;
# - how to plan for the few edges that matter to you, with the targets that you can
#   reach;
# - how to take a laboratory's report back into the graph, and how far to trust it all.
#
# This lesson also needs `pip install causal-learn`, which brings pandas.
#
# ## The loop
#
# So far the essential graph was given. In a real study it comes from a *structure
# search* on observational data, and it is only the beginning of a loop. We plan an
# experiment, the laboratory reports, the graph gains arrows, and we plan again.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
import warnings
from collections import Counter

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from scipy.stats import ttest_ind

import nx_lazyiter as nxl

loop = nx.path_graph(["data", "search", "graph", "plan", "report"], nx.DiGraph)
loop.add_edges_from([("report", "graph"), ("knowledge", "graph")])
spots = {"data": (0, 0), "search": (1, 0), "graph": (2, 0), "knowledge": (1, 1)}
spots |= {"plan": (3.2, 1), "report": (3.2, 0)}
figure, ax = plt.subplots(figsize=(6, 1.5), layout="constrained")
nxl.draw(loop, spots, ax)
plt.show()

# %% [markdown]
# ## Measurements
#
# We simulate cells from the Sachs network, so that we can check each step against the
# truth. Each protein's level is a weighted sum of its parents' levels, plus noise. The
# weights are made up, and all positive. An experiment raises its target, whatever that
# protein's causes are doing.

# %%
truth, random = nxl.sachs_dag(), np.random.default_rng(0)
strength = {edge: random.uniform(0.3, 0.6) for edge in truth.edges}


def measure(cells, target=None):
    """Simulate a table of protein levels, with one row for each cell."""
    levels = {}
    for v in nx.topological_sort(truth):
        caused = sum(strength[u, v] * levels[u] for u in truth.pred[v])
        levels[v] = random.normal(size=cells) + (3 if v == target else caused)
    return pd.DataFrame(levels)[list(truth)]


data = measure(10_000)
print(data.head(3).round(2).to_string())

# %% [markdown]
# ## A search, and what we know already
#
# The PC algorithm estimates the essential graph by testing which variables are
# independent given which others. Tests can err, and even on this much data it makes a
# mistake: it drops the edge between PKC and PKA.
#
# We happen to know that PKC acts on PKA. `add_knowledge` would refuse, because the
# graph has no such edge. `repair_essential_graph` lets our knowledge win, and lists
# what it had to change.


# %%
warnings.filterwarnings("ignore", "IProgress")  # about a progress bar that we turn off


def search(table):
    """Run the PC algorithm, and return its graph."""
    from causallearn.search.ConstraintBased.PC import pc

    result = pc(table.to_numpy(), 0.01, node_names=list(table), show_progress=False)
    return nxl.from_causallearn(result)


known = nxl.Knowledge(required=[("PKC", "PKA")])
G, changes = nxl.repair_essential_graph(search(data), knowledge=known)
print("Added:", [change for change in changes if change.before is None])
print(nxl.mec_size(G), "DAGs fit the data and the knowledge")

# %% [markdown]
# ## What is still uncertain
#
# Does Raf act on Mek, and what would raising it do to Erk further down? That depends on
# which DAG is true. Part of their correlation comes from common causes. To take that
# part out, we regress Erk on Raf together with Raf's parents, but the DAGs disagree on
# who those are. So each possible set of parents gives its own estimate. Where Raf is
# not upstream of Erk at all, the effect is zero.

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
# Only four edges matter to us, so they get a weight of 1 and the others none. The
# laboratory has a drug for only four proteins, so those are the candidates.

# %%
edges = [("Raf", "Mek"), ("PKC", "Raf"), ("PKA", "Jnk"), ("PKA", "P38")]
drugs = ["Raf", "Erk", "Jnk", "P38"]
question = {"weight": dict.fromkeys(edges, 1), "candidates": drugs}
plan = nxl.passive_design(G, budget=1, **question)
print(sorted(plan.targets), "settles at least", plan.score, "of the 4 edges")
pos = nxl.layout(G)
nxl.draw(G, pos, targets=plan, probabilities=chances, font_size=12)
plt.show()

# %% [markdown]
# ## The laboratory's report
#
# The laboratory raises the target in 2,000 cells, and lists the proteins whose level
# moved. A neighbour that moved is a child of the target, and one that did not is taken
# to be a parent.
#
# That last step is the weak one. A real effect that is too small to detect puts a wrong
# arrow into the graph. It works here because we have many cells, and no two effects
# cancel.

# %%
(target,) = plan.targets
treated = measure(2000, target)
changed = [v for v in G if v != target and ttest_ind(treated[v], data[v]).pvalue < 1e-4]
print("changed:", changed)
after = nxl.apply_intervention(G, target, changed=changed)
nxl.draw(after, pos, targets=plan, oriented=G, font_size=12)
plt.show()
is_right = all(truth.has_edge(*arrow) for arrow in nxl.directed_edges(after))
print(nxl.mec_size(after), "DAGs are left. All arrows are true:", is_right)

# %% [markdown]
# Our question about Erk now has one answer, and we can plan the next experiment on the
# new graph.

# %%
left = {round(e.effect, 2) for e in nxl.possible_effects(after, "Raf", "Erk", data)}
print("Possible effects of Raf on Erk:", sorted(left))
print("The true one:", round(strength["Raf", "Mek"] * strength["Mek", "Erk"], 2))
following = nxl.passive_design(after, budget=1, **question)
print("Next:", sorted(following.targets), "settles", following.score, "more")

# %% [markdown]
# ## If the graph itself is uncertain
#
# A plan is exact only for the graph that it is given, and we saw that the search can be
# wrong. So draw the cells again with replacement, which is called a bootstrap, and
# repeat both the search and the plan. A target that keeps winning does not hang on one
# doubtful edge.

# %%
votes = Counter()
for _ in range(20):
    sample = data.sample(frac=1, replace=True, random_state=random)
    H, _ = nxl.repair_essential_graph(search(sample), knowledge=known)
    # One of our edges may be missing from this graph, and only edges have weights.
    present = {edge: 1 for edge in edges if H.to_undirected().has_edge(*edge)}
    best = nxl.passive_design(H, budget=1, weight=present, candidates=drugs)
    votes.update(best.targets or ["nothing to settle"])
print(votes.most_common())

# %% [markdown]
# ## Exercises
#
# 1. An experiment that halves the number of DAGs yields one *bit* of information, and
#    `target_scores(G, "entropy", case="average")` gives the bits that each target
#    yields on average. Which of the four drugs is best, and which protein would be
#    better still?
# 2. With few cells, responses are missed. Suppose that Raf is raised, and the report
#    lists only Erk and Akt. Then suppose that it lists nothing. Does
#    `apply_intervention` notice either miss?
