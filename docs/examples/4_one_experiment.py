# %% [markdown]
# # 4. What one experiment reveals, and active learning
#
# Setting a variable by force shows which of its neighbours respond. So an experiment on
# `v` orients every edge at `v`, and Meek's rules take it from there. There is one
# possible result for each clique of undirected neighbours: those that are its parents.
#
# The parents split the other nodes into groups. Edges among the parents and the nodes
# that they *separate* from `v` stay undirected. Everything else lies downstream.

# %%
import matplotlib.pyplot as plt

import nx_lazyiter as nxl

truth = nxl.sachs_dag()
G = nxl.essential_graph(truth)
pos = nxl.layout(G)
figure = nxl.draw_intervention_results(G, "Akt", pos, groups=True)

# %% [markdown]
# The results share out the class between them, some much more evenly than others.

# %%
for v in "Akt", "PKA":
    sizes = [outcome.mec_size for outcome in nxl.intervention_outcomes(G, v)]
    print(f"{v}: {len(sizes)} results, {sum(sizes)} DAGs, at most {max(sizes)} in one")

# %% [markdown]
# A cautious experimenter picks the node whose worst result leaves the fewest DAGs.

# %%
scores = nxl.target_scores(G, "mec_size")
best = nxl.best_single_target(G, "mec_size")
ax = nxl.draw(G, pos, scores=scores, targets=[best])
ax.set_title("DAGs left in the worst case")

# %% [markdown]
# *Active learning* repeats this, each time in the light of the last result. Here the
# true DAG plays the laboratory. With a real one, pass a function that returns the
# target's parents, or call `apply_intervention` yourself.

# %%
steps = list(nxl.active_learning(G, truth, "mec_size"))
figure, axes = plt.subplots(3, 2, figsize=(10, 10), layout="constrained")
before = G
nxl.draw(G, pos, axes[0, 0]).set_title(f"At first: {nxl.mec_size(G)} DAGs")
for ax, (target, _, after) in zip(axes.flat[1:], steps, strict=True):
    nxl.draw(after, pos, ax, targets=[target], oriented=before, legend=False)
    ax.set_title(f"After {target}: {nxl.mec_size(after)} left")
    before = after

# %% [markdown]
# ## Exercises
#
# 1. How many results has an experiment on one node of a clique of n nodes? Which of
#    them leave the most DAGs?
# 2. `verifying_set(truth)` is the fewest experiments for someone who has guessed the
#    truth. Over `sample_dags(G, 50)`, how many more does active learning need?

# %%
plt.show()
