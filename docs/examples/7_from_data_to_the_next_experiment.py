# %% [markdown]
# # 7. From data to the next experiment
#
# You will learn:
#
# - how to plan for the few edges that matter to you, with the targets that you can
#   reach;
# - how to weigh the DAGs by an experiment's measurements, and choose the next one;
# - how to notice that the class itself is wrong, and what to do then.
#
# This lesson also needs `pip install causal-learn`, which brings pandas.
#
# ## The loop
#
# So far the essential graph was given. In a real study it comes from a *structure
# search* on observational data, and it is only the beginning of a loop. We plan an
# experiment, the laboratory measures, the graph gains arrows, and we plan again.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
import textwrap
import warnings
from collections import Counter

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import nx_lazyiter as nxl

loop = nx.path_graph(["data", "search", "graph", "plan", "measure"], nx.DiGraph)
loop.add_edges_from([("measure", "graph"), ("knowledge", "graph")])
spots = {"data": (0, 0), "search": (1, 0), "graph": (2, 0), "knowledge": (1, 1)}
spots |= {"plan": (3.2, 1), "measure": (3.2, 0)}
figure, ax = plt.subplots(figsize=(6, 1.5), layout="constrained")
nxl.draw(loop, spots, ax)
plt.show()

# %% [markdown]
# ## Measurements
#
# We simulate cells from the Sachs network, so that we can check each step against the
# truth. Each protein's level is a weighted sum of its parents' levels, plus noise. The
# weights are made up. Some are negative, so two paths can cancel. An experiment raises
# its target, whatever that protein's causes are doing.

# %%
truth, random = nxl.sachs_dag(), np.random.default_rng(3)
strength = {e: random.choice([-1, 1]) * random.uniform(0.3, 0.9) for e in truth.edges}


def measure(cells, target=None):
    """Simulate a table of protein levels, with one row for each cell."""
    levels = {}
    for v in nx.topological_sort(truth):
        caused = sum(strength[u, v] * levels[u] for u in truth.pred[v])
        levels[v] = random.normal(size=cells) + (3 if v == target else caused)
    return pd.DataFrame(levels)[list(truth)]


data = measure(1000)
print(data.head(3).round(2).to_string())

# %% [markdown]
# ## What is still uncertain
#
# For now, suppose that we have the right class, and also know that PKC acts on PKA.
#
# Does Raf act on Mek, and what would raising it do to Erk further down? That depends on
# which DAG is true. Part of their correlation comes from common causes. To take that
# part out, we regress Erk on Raf together with Raf's parents, but the DAGs disagree on
# who those are. So each possible set of parents gives its own estimate. Where Raf is
# not upstream of Erk at all, the effect is zero.

# %%
known = nxl.Knowledge(required=[("PKC", "PKA")])
G = nxl.add_knowledge(nxl.essential_graph(truth), known)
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
# Four edges matter most to us, so they get a weight of 1 and the others none. The
# laboratory has a drug for only four proteins so far, so those are the candidates.

# %%
edges = [("Raf", "Mek"), ("PKC", "Raf"), ("PKA", "Jnk"), ("PKA", "P38")]
drugs = ["Raf", "Erk", "Jnk", "P38"]
plan = nxl.passive_design(G, budget=1, weight=dict.fromkeys(edges, 1), candidates=drugs)
print(sorted(plan.targets), "settles at least", plan.score, "of the 4 edges")
pos = nxl.layout(G)
nxl.draw(G, pos, targets=plan, probabilities=chances, font_size=12)
plt.show()

# %% [markdown]
# ## Weighing the DAGs
#
# The laboratory raises the target, but in only 20 cells. We could test each protein for
# a change, and call the neighbours that did not change parents. With so few cells we
# would miss real effects, and each miss would reverse an arrow.
#
# So we ask instead how well each DAG explains the rows. A DAG says that Raf follows its
# parents, except where it was set, and that all other proteins follow theirs always.
# Before the experiment, all DAGs were equally likely. Their probabilities afterwards
# are called the *posterior*.

# %%
experiments = [(v, measure(20, v)) for v in plan.targets]
belief = nxl.posterior(G, data, experiments)
nxl.draw(belief, pos, targets=plan, font_size=12)
plt.show()

# %% [markdown]
# The edges at Raf are now all but certain. `belief.graph()` turns such edges into
# arrows, and every other function takes the result. Our question about Erk now has one
# answer.

# %%
after = belief.graph()
left = {round(e.effect, 2) for e in nxl.possible_effects(after, "Raf", "Erk", data)}
print("Possible effects of Raf on Erk:", sorted(left))
print("The true one:", round(strength["Raf", "Mek"] * strength["Mek", "Erk"], 2))

# %% [markdown]
# ## The next experiment
#
# An experiment that halves the possibilities yields one *bit* of information.
# `target_scores` gives the bits that each target would still yield. Suppose that we can
# now set any protein. We take the best, until one DAG has a probability of 95%.
#
# Each call gets the first graph and *all* the experiments. If an early result was
# unclear, later ones can then still overturn it.


# %%
def go_on(G, experiments):
    """Add experiments to the list until one DAG stands out, and return that DAG."""
    while True:
        belief = nxl.posterior(G, data, experiments)
        best, probability = belief.best_dag()
        print(f"After {len(experiments)} experiments: {probability:.0%}")
        if probability >= 0.95:
            return best
        bits = belief.target_scores()
        target = max(bits, key=bits.get)
        experiments.append((target, measure(20, target)))


best = go_on(G, experiments)
print("All arrows are true:", set(best.edges) == set(truth.edges))

# %% [markdown]
# ## When the class is wrong
#
# In a real study nobody hands us the class. The PC algorithm estimates it, by testing
# which variables are independent given which others. Tests can err, and the result may
# even contradict itself or our knowledge. `repair_essential_graph` makes it valid, but
# cannot make it right. Let us weigh the same experiments within that class.


# %%
warnings.filterwarnings("ignore", "IProgress")  # about a progress bar that we turn off


def by_pc(table):
    """Run the PC algorithm, and return its graph."""
    from causallearn.search.ConstraintBased.PC import pc

    result = pc(table.to_numpy(), 0.01, node_names=list(table), show_progress=False)
    return nxl.from_causallearn(result)


def mistakes(D):
    """Count the pairs of proteins on which a DAG differs from the truth."""
    return len({frozenset(arrow) for arrow in set(D.edges) ^ set(truth.edges)})


estimated, _ = nxl.repair_essential_graph(by_pc(data), knowledge=known)
with warnings.catch_warnings(record=True) as said:
    belief = nxl.posterior(estimated, data, experiments)
best, probability = belief.best_dag()
print(f"The best DAG has {probability:.0%}, and {mistakes(best)} mistakes")
for warning in said:
    print(textwrap.fill(f"Warning: {warning.message}"))

# %% [markdown]
# The posterior is sure of a wrong DAG, because it can only choose within the class. But
# it has also noticed two proteins that the data tie together, with no edge to explain
# it. They are in `belief.misfit`.
#
# So we stop trusting the class. `sample_posterior` needs none: it draws DAGs on all the
# proteins, each by how well it explains all the rows. Its method `design` picks the
# experiments that would correct most of the mistakes that may be left.

# %%
belief = nxl.sample_posterior(data, experiments, knowledge=known, seed=0)
print("Mistakes left:", mistakes(belief.best_dag()[0]))
print("The next two targets:", sorted(belief.design(budget=2).targets))

# %% [markdown]
# The warning is gone, and so are the mistakes. Do not count on always losing them all.
# Where two paths nearly cancel, a DAG with an edge fewer can fit as well as the truth.
# The manual's page "What to call, and how far to trust it" compares these routes.

# %% [markdown]
# ## Exercises
#
# 1. Before any experiment, `target_scores(G, "entropy", case="average")` gives the bits
#    that each target yields. Which of the four drugs is best, and which protein would
#    be better still? Compare with the scores of `posterior(G, data, [])`.
# 2. A laboratory may report only which proteins responded, for
#    `apply_intervention(G, "Raf", changed=...)`. With few cells, responses are missed.
#    Suppose that the report lists only Erk and Akt. Then suppose that it lists nothing.
#    Does `apply_intervention` notice either miss?
