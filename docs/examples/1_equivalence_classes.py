# %% [markdown]
# # 1. What a class is
#
# You will learn:
#
# - why observation alone cannot tell some causal stories apart;
# - what a v-structure is, and why data can see it;
# - how one graph, the essential graph, stands for all the stories that fit.
#
# ## Three variables
#
# A causal story is drawn as a *DAG*: a graph of arrows from causes to their direct
# effects, in which no path of arrows leads back to where it began. If `a -> b`, then
# `a` is a *parent* of `b`, and `b` is a *child* of `a`. Nodes that share an edge are
# *adjacent*, or neighbours.
#
# Suppose that `b` is adjacent to both `a` and `c`, and that those two are not adjacent.
# Each of the two edges can point either way, so there are four stories.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

stories = {
    "chain": nx.DiGraph(["ab", "bc"]),
    "reversed chain": nx.DiGraph(["cb", "ba"]),
    "fork": nx.DiGraph(["ba", "bc"]),
    "collider": nx.DiGraph(["ab", "cb"]),
}
corners = {"a": (0, 1), "b": (1, 0), "c": (2, 1)}
figure, axes = plt.subplots(1, 4, figsize=(7, 1.7), layout="constrained")
for ax, (name, story) in zip(axes, stories.items(), strict=True):
    nxl.draw(story, corners, ax).set_title(name)
plt.show()

# %% [markdown]
# In the first three, influence passes through `b`. So `a` and `c` go up and down
# together, and stop doing so once we look only at cases with the same value of `b`.
# Think of the fork: hot weather (`b`) raises both sales of ice cream (`a`) and cases of
# sunburn (`c`). Among days that are equally hot, ice cream says nothing about sunburn.
# The two chains give exactly the same pattern.
#
# The collider is the opposite. Rain (`a`) and a sprinkler on a timer (`c`) are
# independent, and both wet the lawn (`b`). But on days with a wet lawn they become
# dependent: if it did not rain, the sprinkler must have run. This pattern,
# `a -> b <- c` with `a` and `c` not adjacent, is called a *v-structure*.
#
# So data can pick out the collider, but no amount of it separates the other three. They
# are *Markov equivalent*.

# %%
for name, story in stories.items():
    is_alike = nxl.is_markov_equivalent(stories["chain"], story)
    print(f"{name} is equivalent to the chain: {is_alike}")

# %% [markdown]
# ## The general rule
#
# The *skeleton* of a DAG is its edges without their directions. Two DAGs are Markov
# equivalent exactly when they have the same skeleton and the same v-structures. All the
# DAGs that are equivalent to one another form a *class*.
#
# We can draw a whole class as one picture, its *essential graph*. An edge keeps its
# arrow if every DAG of the class agrees on it, and becomes a plain line if not. Here is
# a small medical network, in which a visit to Asia can cause tuberculosis, and smoking
# can cause lung cancer and bronchitis. The node `either` stands for tuberculosis or
# cancer, which an X-ray cannot tell apart, and `dysp` is shortness of breath.

# %%
D = nxl.asia_dag()
G = nxl.essential_graph(D)
pos = nxl.layout(D)
figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3.8), layout="constrained")
nxl.draw(D, pos, left).set_title("The truth")
nxl.draw(G, pos, right).set_title("What observation can show")
plt.show()
print("v-structures:", list(nxl.v_structures(D)))

# %% [markdown]
# Four of the five arrows that survive are in the two v-structures. The three thick
# lines are what we do not know. For example, observation cannot say whether smoking
# causes lung cancer or the reverse.
#
# In networkx, an undirected edge is stored as two opposite arcs.

# %%
print("undirected:", list(nxl.undirected_edges(G)))
print("both arcs:", G.has_edge("smoke", "lung"), G.has_edge("lung", "smoke"))

# %% [markdown]
# ## How many DAGs are left?
#
# Three lines could be oriented in eight ways. But `lung -> smoke <- bronc`
# would be a new v-structure, so not all eight are in the class.
#
# Nodes that are joined by lines form a *chain component*, and have one colour in the
# picture. Each component can be oriented without regard to the others, so their counts
# multiply. The pair `asia - tub` has 2 orientations. The path `lung - smoke - bronc`
# has 3: the two chains and the fork from above. That makes 6.

# %%
print(nxl.mec_size(G), "DAGs in the class")
figure = nxl.draw_dags(G, pos)
plt.show()

# %% [markdown]
# One slip is common. `mec_size` takes every arrow that it is given as known, so a DAG
# counts as 1. To ask about the class *of* a DAG, take its essential graph first.

# %%
print(nxl.mec_size(D), "but", nxl.mec_size(nxl.essential_graph(D)))

# %% [markdown]
# ## Exercises
#
# 1. The arrow `either -> xray` is in no v-structure. Why does every DAG of the class
#    have it?
# 2. Remove the arc `bronc -> dysp` from `D`. Predict the size of the new class, and
#    then check it with `mec_size`.
# 3. Add an arrow `a -> c` to the collider. How many DAGs are in its class now? Why can
#    data no longer see the two arrows into `b`?
