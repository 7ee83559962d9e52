# %% [markdown]
# # 4. What one experiment reveals
#
# You will learn:
#
# - why an experiment orients edges that observation cannot;
# - which results an experiment can have, and how to choose a target before you know;
# - how to choose one experiment after another, which is called active learning.

# %%
import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

# %% [markdown]
# ## Setting a variable
#
# In an *experiment*, or intervention, we set one variable by force: a drug blocks a
# protein, whatever its usual causes are doing. That variable is the *target*. Its
# children respond, and its parents do not. So a neighbour that changes is a child, and
# any other neighbour is a parent. The experiment thus orients every edge at the target,
# and Meek's rules may then orient more. We call the graph that comes out the *result*
# of the experiment.
#
# This assumes a *perfect* intervention, which cuts the target off from its parents and
# changes nothing else. It also assumes enough data, and faithfulness, so that no
# child's response is missed. Lesson 7 shows an experiment that goes wrong.
#
# Here is the CPDAG `a - b - c - d`, which stands for four DAGs. An experiment on `b`
# has three possible results.

# %%
row = {v: (i, 0) for i, v in enumerate("abcd")}
figure = nxl.draw_intervention_results(nx.path_graph("abcd"), "b", row)
plt.show()

# %% [markdown]
# In the first two results, `b -> c` forces `c -> d` by Meek's rule 1, and one DAG is
# left. In the third, `c` turns out to be a parent of `b`. Nothing follows for `c - d`,
# and two DAGs are left.
#
# There is no fourth result, in which both `a` and `c` are parents, because that would
# be a v-structure. In general, the undirected neighbours that turn out to be parents
# must form a *clique*: a set of nodes that are all adjacent to one another. In a CPDAG,
# any such clique can occur. **So a CPDAG has one result for each clique among the
# target's undirected neighbours.** A single node counts as a clique, and so does the
# empty set. Prior knowledge can rule some of these results out.
#
# ## Choosing a target
#
# Each DAG of the class leads to exactly one result, so the results split the class into
# parts that do not overlap. A good experiment makes those parts small and even, like a
# good question in a guessing game. Compare two targets in the Sachs network, whose
# class has 336 DAGs.

# %%
truth = nxl.sachs_dag()
G = nxl.essential_graph(truth)
for v in "Akt", "PKA":
    sizes = [outcome.mec_size for outcome in nxl.intervention_outcomes(G, v)]
    print(f"{v}: {len(sizes)} results, {sum(sizes)} DAGs, at most {max(sizes)} in one")

# %% [markdown]
# We have to choose before we see the result, and there are two ways to judge a choice.
#
# - The **worst case** asks what the least helpful result would leave. It is a
#   guarantee, whichever DAG of the class is true.
# - The **average case** takes each DAG of the class as equally likely. A result that
#   leaves more DAGs is then more probable.
#
# There are also two things to count: the edges that get oriented, or the DAGs that are
# left. That makes four ways to score a target, and `target_scores` computes any of them
# for every node.

# %%
pos = nxl.layout(G)
best = nxl.best_single_target(G)
ax = nxl.draw(G, pos, scores=nxl.target_scores(G), targets=[best])
ax.set_title("Edges oriented in the worst case")
plt.show()
for case in "worst", "average":
    left = nxl.target_scores(G, "mec_size", case=case)
    winners = [v for v in G if left[v] == min(left.values())]
    print(f"Fewest DAGs left in the {case} case: {winners}")

# %% [markdown]
# In the worst case, PKC, PKA and Mek tie, both in edges oriented and in DAGs left.
# `best_single_target` returns the first of them. On average, PKA leaves fewest DAGs.
#
# ## Play it
#
# Now find the hidden DAG yourself. Play once against a random DAG, which is the average
# case. Then play against the adversary, which is the worst case: it picks each result
# only after your move, so as to make the game last. With hints turned on, each node
# shows how many edges it would orient, at worst and on average.

# %%
nxl.intervention_game(G, pos)

# %% [markdown]
# ## Active learning
#
# Choosing each experiment after seeing the last result is called *active learning*. The
# simplest rule is *greedy*: take the best single target, look at the result, and choose
# again. Here the results come from the true DAG. A node keeps the colour of its
# original chain component until all its edges are oriented.

# %%
steps = list(nxl.active_learning(G, truth, "mec_size"))
figure, axes = plt.subplots(3, 2, figsize=(8, 9), layout="constrained")
nxl.draw(G, pos, axes[0, 0], legend=False).set_title("At first: 336 DAGs")
before = G
for ax, (target, _, after) in zip(axes.flat[1:], steps, strict=True):
    nxl.draw(after, pos, ax, targets=[target], oriented=before, legend=False)
    ax.set_title(f"After {target}: {nxl.mec_size(after)} left")
    before = after
plt.show()

# %% [markdown]
# This greedy rule looks only one step ahead, so it may use more experiments than are
# necessary. The game's *par* is the number of experiments that the best possible
# strategy needs in the worst case.
#
# ## Exercises
#
# 1. How many results can an experiment on one node of a clique of $n$ nodes have? Which
#    of them leave the most DAGs?
# 2. Which node of a path of seven nodes is the best target in the worst case? How many
#    experiments does that path need against an adversary?
# 3. Someone who has already guessed the true DAG `D` needs only the targets in
#    `verifying_set(D)` to confirm it. Take each DAG of `sample_dags(G, 50, seed=0)` as
#    the truth. How many more experiments does active learning need, on average?
