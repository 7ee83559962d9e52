# %% [markdown]
# # Solutions to lesson 7
#
# **1.** The chosen targets often change with the seed, and so do the probabilities from
# observation alone. Two conclusions hold for most seeds: two stages of experiments
# remove nearly all the error, and the failed experiment makes the posterior confident
# of a wrong arrow. A conclusion from a simulation deserves trust only after such a
# check. Here is the first conclusion for three more seeds.

# %%
import warnings

import networkx as nx
import numpy as np
import pandas as pd

import nx_lazyiter as nxl


def measure(dag, random, cells, target=None):
    """Simulate a table from a weighted DAG, as in the lesson."""
    levels = {}
    for v in nx.topological_sort(dag):
        caused = sum(w * levels[u] for u, _, w in dag.in_edges(v, data="weight"))
        levels[v] = random.normal(size=cells) + (3 if v == target else caused)
    return pd.DataFrame(levels)


known = nxl.Knowledge(required=[("PKC", "PKA")])
for seed in 1, 2, 3:
    truth, random = nxl.sachs_dag(), np.random.default_rng(seed)
    for edge in truth.edges.values():
        edge["weight"] = random.choice([-1, 1]) * random.uniform(0.4, 0.9)
    data, experiments = measure(truth, random, 1000), []
    belief = nxl.sample_posterior(data, knowledge=known, seed=seed)
    for _ in range(2):
        targets = sorted(belief.design(budget=3).targets)
        experiments += [(v, measure(truth, random, 100, v)) for v in targets]
        belief = nxl.sample_posterior(data, experiments, knowledge=known, seed=seed)
    best, _ = belief.best_dag()
    shd = len({frozenset(arrow) for arrow in set(best.edges) ^ set(truth.edges)})
    print(f"Seed {seed}: targets {[v for v, _ in experiments]}, SHD {shd}")
    assert shd <= 2

# %% [markdown]
# **2.** Without `h`, the edge is all but certain, and there is no warning. A DAG with
# an edge between `x` and `y` fits the two columns perfectly, so there is nothing that a
# check could notice. With `h` in the table, the edge becomes improbable.

# %%
fork = nx.DiGraph()
fork.add_weighted_edges_from([("h", "x", 0.8), ("h", "y", 0.8)])
data, chance = measure(fork, np.random.default_rng(0), 1000), {}
for columns in "xy", "xyh":
    belief = nxl.sample_posterior(data[list(columns)], seed=0)
    p = belief.edge_probabilities()
    chance[columns] = p.get(("x", "y"), 0) + p.get(("y", "x"), 0)
    print(f"With the columns {columns}, the edge has probability {chance[columns]:.2f}")
    assert not belief.findings
assert chance["xy"] > 0.99
assert chance["xyh"] < 0.5

# %% [markdown]
# **3.** It cannot, because it chooses only among the DAGs of the class that it was
# given, and none of them has an edge between `a` and `c`. In this example the findings
# name the missing edge, because its effect is strong. A weak edge can go unnoticed.

# %%
triangle, random = nx.DiGraph(["ab", "bc", "ac"]), np.random.default_rng(0)
nx.set_edge_attributes(triangle, 0.8, "weight")
data = measure(triangle, random, 1000)
experiments = [("b", measure(triangle, random, 100, "b"))]
with warnings.catch_warnings(action="ignore"):
    belief = nxl.posterior(nx.path_graph("abc"), data, experiments)
strongest = belief.findings[0]
print(strongest)
assert (strongest.kind, set(strongest.nodes)) == ("missing_edge", {"a", "c"})
