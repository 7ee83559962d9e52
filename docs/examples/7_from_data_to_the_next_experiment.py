# %% [markdown]
# # 7. From data to the next experiment
#
# You will learn:
#
# - how to go from a table of measurements to probabilities for the arrows;
# - how to choose experiments when the graph itself is uncertain;
# - how a failed experiment misleads, how to notice it, and what to do then;
# - which arrows the experiments have confirmed, and how they expose a hidden cause.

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


def measure(cells, target=None, dag=truth):
    """Simulate a table of levels, with one row for each cell."""
    levels = {}
    for v in nx.topological_sort(dag):
        caused = sum(weight[u, v] * levels[u] for u in dag.pred[v])
        levels[v] = random.normal(size=cells) + (3 if v == target else caused)
    return pd.DataFrame(levels)[list(dag)]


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
figure, (top, bottom) = plt.subplots(2, 1, figsize=(7, 7.5), layout="constrained")
nxl.draw(truth, pos, top).set_title("The true DAG")
nxl.draw(observed, pos, bottom, legend=False).set_title("After observation alone")
plt.show()

# %% [markdown]
# The observations find most of the skeleton, but leave some directions open, as lesson
# 1 leads us to expect. The label on an undirected edge shows its likelier direction. Do
# not put much weight on those labels yet: between Markov equivalent DAGs, only the
# prior decides.
#
# The lower picture also has two real mistakes, unless you have changed the seed. The
# edge `PKC -> Raf` is missing, and the label between Raf and Mek strongly favours the
# wrong direction. The two have one cause. Among cells with the same levels of PKA and
# Mek, the path through the collider Mek happens to cancel most of the effect of PKC on
# Raf. So a DAG with `Mek -> Raf` fits almost as well without the arrow from PKC, and
# the posterior prefers that simpler DAG. Faithfulness has very nearly failed.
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
# ## Confirmed and untested arrows
#
# The picture shows two kinds of arrow. A thick green arrow `u -> v` is *confirmed*: an
# experiment moved `u`, and `v` followed as the arrow predicts. A thin arrow is
# *untested*: no experiment on `u` could tell, so the arrow rests on the assumptions of
# the model, however probable it is. `annotated_dag` gives each arrow's status.


# %%
def list_arrows(belief, status):
    """Print the arrows of the best DAG that have some status."""
    for u, v, about in belief.annotated_dag().edges(data=True):
        if about["status"] == status:
            probability = about["probability"]
            print(f"{u} -> {v} is {status}, with probability {probability:.2f}")


list_arrows(belief, "untested")

# %% [markdown]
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
# ## A hidden cause
#
# Why should we care whether a probable arrow has been tested? Suppose that larger cells
# contain more of both PKC and Plcg, and that nobody measures the size of the cells.
# Neither molecule acts on the other, but the two are now correlated.

# %%
with_size = truth.copy()
for v in "PKC", "Plcg":
    with_size.add_edge("size", v)
    weight["size", v] = 1


def measure_without_size(cells, target=None):
    """Simulate cells of different sizes, and record only their molecules."""
    return measure(cells, target, dag=with_size).drop(columns="size")


unsized = measure_without_size(1000)
fooled = nxl.sample_posterior(unsized, knowledge=known, seed=seed)
p = fooled.edge_probabilities()
false_edge = p.get(("PKC", "Plcg"), 0) + p.get(("Plcg", "PKC"), 0)
print(f"An edge between PKC and Plcg has probability {false_edge:.2f}")

# %% [markdown]
# The posterior is sure of an edge that does not exist, because an edge is the only way
# in which its DAGs can explain the correlation. More observations would not help. So we
# set each of the two molecules in turn, and watch the other.

# %%
both = [(v, measure_without_size(100, target=v)) for v in ("PKC", "Plcg")]
with warnings.catch_warnings(action="ignore"):  # it would name the same arrow
    tested = nxl.sample_posterior(unsized, both, knowledge=known, seed=seed)
list_arrows(tested, "contradicted")
nxl.draw(tested, pos, targets=["PKC", "Plcg"])
plt.show()

# %% [markdown]
# The false arrow is still in the best DAG, since the correlation is still there. But it
# now has the third status, *contradicted*: an experiment moved the supposed cause, and
# the supposed effect did not follow. That is also why the picture's title says that the
# posterior is in doubt. The status does not assume that every common cause was
# measured, whereas the probability does. The arrows that these two experiments left
# untested may still be wrong, as some were at the start of the lesson.
#
# ## What can still go wrong
#
# The absence of a warning does not prove that the graph is right, because the method
# rests on the assumptions of lesson 0a.
#
# - **Faithfulness.** Our coefficients have both signs, so two paths can nearly cancel.
#   The posterior may then be confident that a true edge is absent, or that it points
#   the other way.
# - **No hidden confounders.** Until an experiment tests it, the false edge from a
#   hidden cause looks like any other.
# - **The form of the equations.** For continuous data, the model assumes linear effects
#   and Gaussian noise. Our simulation satisfies that, but real cells do not.
#
# The manual's page "Performance" measures the errors on larger networks and on real
# data.
#
# ## Exercises
#
# Write your answers in the cells below, and `check` will tell you whether they are
# right. Each cell computes the right answer, so think before you read its code.


# %%
def check(answer, *right):
    """Say whether an answer is one of the right ones, without giving them away."""
    if answer is ...:
        print("Replace the three dots with your answer.")
    elif answer in right:
        print("Right.")
    elif isinstance(answer, type(right[0])):
        print("Not right yet.")
    else:
        print(f"Not right yet. The answer is of type {type(right[0]).__name__}.")


# %% [markdown]
# 1. Change `seed` at the top, to get new coefficients and new data, and run the lesson
#    again. Do this a few times. Which results change, and which stay?
# 2. Simulate `x <- h -> y`, and give `sample_posterior` only the columns `x` and `y`.
#    How probable is an edge between them, and is there a warning? What happens when you
#    include `h`?

# %%
edge_is_likely = ...  # without h; True or False
there_is_a_warning = ...
edge_is_likely_with_h = ...

h, x_noise, y_noise = random.normal(size=(3, 1000))
fork = pd.DataFrame({"x": h + x_noise, "y": h + y_noise, "h": h})
with warnings.catch_warnings(record=True, action="always") as raised:
    without_h = nxl.sample_posterior(fork[["x", "y"]], seed=0)
with_h = nxl.sample_posterior(fork, seed=0)
check(edge_is_likely, without_h.graph().to_undirected().has_edge("x", "y"))
check(there_is_a_warning, bool(raised))
check(edge_is_likely_with_h, with_h.graph().to_undirected().has_edge("x", "y"))

# %% [markdown]
# 3. If you can trust a CPDAG, `posterior(G, data, experiments)` computes exact
#    probabilities for the DAGs of its class. Simulate the triangle `a -> b -> c`,
#    `a -> c`, with the coefficients 0.8 and an experiment on `b`. Give `posterior` the
#    path `a - b - c`, which lacks an edge. Can it return the true DAG? What do its
#    `findings` say?

# %%
kind_of_finding = ...  # the kind of the first finding, such as "no_effect"
its_nodes = ...  # a set, such as {"a", "b"}

triangle = nx.DiGraph(["ab", "bc", "ac"])
weight |= dict.fromkeys(triangle.edges, 0.8)
seen = measure(1000, dag=triangle)
set_b = [("b", measure(100, target="b", dag=triangle))]
with warnings.catch_warnings(action="ignore"):
    finding = nxl.posterior(nx.path_graph("abc"), seen, set_b).findings[0]
check(kind_of_finding, finding.kind)
check(its_nodes, set(finding.nodes))
