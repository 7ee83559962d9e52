# %% [markdown]
# # 7. From data to the next experiment
#
# You will learn:
#
# - how to go from a table of measurements to probabilities for the arrows;
# - how to choose experiments when the graph itself is uncertain;
# - how a failed experiment misleads, how to notice it, and what to do then.

# %%
import textwrap
import warnings

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import nx_lazyiter as nxl

seed = 0
random = np.random.default_rng(seed)

# %% [markdown]
# ## Measurements
#
# So far the CPDAG was given. A real study has only measurements, and a graph that is
# estimated from them usually contains mistakes. A plan that trusts such a graph does
# not aim to test its arrows, so wrong arrows can survive. In this lesson we trust no
# graph.
#
# We simulate cells from the Sachs network, so that we can check each step against the
# truth. Each molecule's level is a weighted sum of its parents' levels, plus Gaussian
# noise. The coefficients are drawn at random. An experiment holds its target near the
# level 3, whatever the target's parents are doing.

# %%
truth = nxl.sachs_dag()
weight = {e: random.choice([-1, 1]) * random.uniform(0.4, 0.9) for e in truth.edges}


def measure(cells, target=None):
    """Simulate a table of levels, with one row for each cell."""
    levels = {}
    for v in nx.topological_sort(truth):
        caused = sum(weight[u, v] * levels[u] for u in truth.pred[v])
        levels[v] = random.normal(size=cells) + (3 if v == target else caused)
    return pd.DataFrame(levels)[list(truth)]


data = measure(1000)
print(data.head(3).round(2).to_string())

# %% [markdown]
# ## The posterior
#
# Bayes' rule gives each DAG $D$ a probability in the light of the data, which is called
# its *posterior* probability:
#
# $$P(D \mid \text{data}) \propto P(\text{data} \mid D) \, P(D)$$
#
# The sign $\propto$ means "is proportional to". The first factor on the right says how
# well the DAG explains the rows. The second is the *prior*, the probability of the DAG
# before we see any data. Our prior prefers DAGs with few arrows. Unlike in lesson 6,
# the DAGs of a class are not equally likely: this prior also favours DAGs with many
# topological orders, so a fork is twice as likely as a chain. There are far too many
# DAGs on 11 nodes to list, so `sample_posterior` draws 1,000 of them by *Markov chain
# Monte Carlo* (MCMC), a random walk that visits each DAG about as often as its
# probability says. The probability of an arrow is estimated by the share of the samples
# that have it.
#
# Suppose that we also know that PKC acts on PKA. Every sample will contain that arrow.

# %%
known = nxl.Knowledge(required=[("PKC", "PKA")])


def learn(experiments, **options):
    """Sample DAGs, given the observations, our knowledge and some experiments."""
    return nxl.sample_posterior(
        data, experiments, knowledge=known, seed=seed, **options
    )


observed = learn([])
pos = nxl.layout(nxl.essential_graph(truth))
nxl.draw(observed, pos)
plt.show()

# %% [markdown]
# The observations find most of the skeleton, but leave some directions open, as lesson
# 1 leads us to expect. The label on an undirected edge shows its likelier direction. Do
# not put much weight on those labels yet: between Markov equivalent DAGs, only the
# prior decides. The picture can also contain real mistakes. If an edge is too weak to
# be found, its absence can suggest a v-structure, and so favour wrong directions
# nearby.
#
# To measure our progress, we count the pairs of nodes whose edge is missing, extra
# or reversed. This count is the *structural Hamming distance* (SHD) from the true DAG.
# We can compute it only because this is a simulation.


# %%
def shd(dag):
    """Return the structural Hamming distance between a DAG and the truth."""
    return len({frozenset(arrow) for arrow in set(dag.edges) ^ set(truth.edges)})


def mean_shd(belief):
    """Return the mean SHD of the DAGs that a posterior believes in."""
    return np.mean([shd(dag) for dag in belief.sample_dags(200, seed=0)])


print(f"Mean SHD after observation alone: {mean_shd(observed):.1f}")

# %% [markdown]
# ## Planning and learning in turn
#
# The method `design` chooses the experiments that would orient the most edges on which
# the sampled DAGs still disagree, giving more weight to an edge the more they disagree.
# We can afford two stages of three experiments, with 100 cells in each experiment.
# After each stage we sample again from *all* the tables, so that a later experiment can
# overturn an earlier conclusion.

# %%
belief, experiments, progress = observed, [], [mean_shd(observed)]
for number in 1, 2:
    targets = sorted(belief.design(budget=3).targets)
    experiments += [(v, measure(100, target=v)) for v in targets]
    belief = learn(experiments)
    progress.append(mean_shd(belief))
    print(f"Stage {number} sets {targets}. Mean SHD: {progress[-1]:.1f}")

best, _ = belief.best_dag()
print("SHD of the best DAG:", shd(best))
nxl.draw(belief, pos, targets=[v for v, _ in experiments])
plt.show()

# %% [markdown]
# `best_dag` returns the sampled DAG whose mean SHD from the other samples is smallest.
# The first stage removes much of the error. After the second stage, the best DAG is the
# true one or very close to it, and it contains the arrow that we declared as known.
#
# ## A failed experiment
#
# Experiments go wrong. Go back to the start, and suppose that we want to know only
# whether PIP3 acts on PIP2. We add a drug that should set PIP2, but it has expired
# and does nothing. The 100 cells are just more observations, with a wrong label.

# %%
failed = [("PIP2", measure(100))]
with warnings.catch_warnings(record=True, action="always") as caught:
    misled = learn(failed)
for warning in caught:
    print(textwrap.fill(f"Warning: {warning.message}"))


def report(name, belief):
    """Print the probability of each direction of the edge between PIP3 and PIP2."""
    p = belief.edge_probabilities()
    right, wrong = p.get(("PIP3", "PIP2"), 0), p.get(("PIP2", "PIP3"), 0)
    print(f"{name:22} PIP3 -> PIP2: {right:.2f}   PIP2 -> PIP3: {wrong:.2f}")


print()
report("Observations alone", observed)
report("Trusting the drug", misled)

# %% [markdown]
# The true arrow is `PIP3 -> PIP2`, but the posterior is now confident of the reverse.
# The model assumes that the drug cut PIP2 off from its causes. PIP2 and PIP3 are still
# correlated in those cells, and under that assumption the only explanation is that PIP2
# is the cause.
#
# The warning names the real problem: the target behaves as if nothing had been done.
# Its *log Bayes factor* measures the evidence. A value of 5 means that the data are
# $e^5 \approx 150$ times as likely if the drug did nothing as if it worked. The same
# diagnosis is stored in `misled.findings`. With `robust=True`, the model allows for
# experiments that fail, and the probabilities return to about what the observations
# alone gave. But no analysis can recover what the experiment did not measure. So we
# repeat it with a fresh drug, and the repeat finds the true direction.

# %%
with warnings.catch_warnings(action="ignore"):  # they would name the failure again
    cautious = learn(failed, robust=True)
    repeated = learn([*failed, ("PIP2", measure(100, target="PIP2"))], robust=True)
report("Allowing for failure", cautious)
report("After a repeat", repeated)

# %% [markdown]
# ## What can still go wrong
#
# The absence of a warning does not prove that the graph is right, because the method
# rests on the assumptions of lesson 0a.
#
# - **Faithfulness.** Our coefficients have both signs, so two paths can nearly cancel.
#   The posterior may then be confident that a true edge is absent, or that it points
#   the other way.
# - **No hidden confounders.** A common cause that was not measured can show up as an
#   extra edge, often with a high probability. Exercise 2 gives an example.
# - **The form of the equations.** For continuous data, the model assumes linear effects
#   and Gaussian noise. Our simulation satisfies that, but real cells do not.
#
# The manual's page "What to call, and how far to trust it" measures the errors on
# larger networks and on real data.
#
# ## Exercises
#
# 1. Change `seed` at the top, to get new coefficients and new data, and run the lesson
#    again. Do this a few times. Which results change, and which stay?
# 2. Simulate `x <- h -> y`, and give `sample_posterior` only the columns `x` and `y`.
#    How probable is an edge between them, and is there a warning? What happens when you
#    include `h`?
# 3. If you can trust a CPDAG, `posterior(G, data, experiments)` computes exact
#    probabilities for the DAGs of its class. Simulate the triangle `a -> b -> c`,
#    `a -> c`, with an experiment on `b`. Give `posterior` the path `a - b - c`, which
#    lacks an edge. Can it return the true DAG? What do its `findings` say?
