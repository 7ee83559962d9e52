# %% [markdown]
# # 5. LazyIter, and the algorithms built on it
#
# You will learn:
#
# - the four groups into which the result of an experiment sorts the nodes;
# - how LazyIter gets each result from the last by changing very little;
# - how counting, choosing a target and planning all come from that one walk.
#
# This lesson follows "LazyIter: A Fast Algorithm for Counting Markov Equivalent DAGs
# and Designing Experiments" (AhmadiTeshnizi, Salehkaleybar and Kiyavash, ICML 2020),
# and uses its names. Chain components are independent, so we take one at a time: the
# graph is connected, and all its edges are undirected.
#
# ## Four groups
#
# To judge a target `v`, we need every result that an experiment on it could have. There
# is one for each clique of its neighbours, and that can be thousands. The plain way
# takes each clique in turn, orients the edges at `v`, and applies Meek's rules to the
# whole graph. The paper's idea is that similar parent sets give similar results, so
# most of that work is repeated.
#
# Fix the parents, and call them **P**. The other nodes fall into three more groups:
#
# - **C**, the children: the other neighbours of `v`;
# - **A**, the nodes that P separates from `v`: every path from them to `v` runs through
#   P;
# - **D**, all the rest. They turn out to be descendants of `v`.
#
# The left picture shows how the groups are joined. It is the paper's Figure 1(a),
# redrawn. An arrow means that every edge between two groups points that way. A line
# means that all of them are undirected, and where there is neither, there is no edge.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
import inspect
import textwrap
import timeit

import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

groups = nxl.from_edges(["Pv", "vC", "PC", "PD", "CD"], ["AP"])
stepped = groups.copy()
stepped.add_edges_from(nxl.from_edges(["uv", "uC", "uD"], ["Pu", "PM", "uM"]).edges)
spots = {"A": (0, 2), "P": (1, 2), "v": (2, 1), "C": (3, 2), "D": (2, 3)}
spots |= {"u": (1.2, 0), "M": (0, 0.8)}
figure, axes = plt.subplots(1, 2, figsize=(7, 3), layout="constrained")
colours = {"u": "gold", "M": "gold"}
nxl.draw(groups, spots, axes[0], targets="v", legend=False, node_color="white")
nxl.draw(stepped, spots, axes[1], targets="v", legend=False, node_color=colours)
axes[0].set_title("(a) One result")
axes[1].set_title("(b) After u becomes a parent")
plt.show()

# %% [markdown]
# That is the paper's **Theorem 1**, and here is why it holds. A parent points at `v`,
# which points at each child, so rule 2 points P at C. A node of D is not adjacent to
# `v`, so rule 1 carries arrows from the children on into D. Each node of D is then
# downstream of P, so an arrow from D back to P would close a cycle. No arrow leads into
# P or A at all, so no rule has anything to work on there, and those edges stay
# undirected.
#
# ## One step
#
# Now let one child `u` become a parent, as in picture (b). It must be adjacent to all
# of P, so that the parents are still a clique. The larger P cuts off some more nodes,
# **M**, which move from D to A.
#
# Three things change. The edge between `u` and `v` turns round. The edges among `u`, M
# and P become undirected. And `u` now points at the other children, which may set off
# Meek's rules, but only among the children. Everything else is left alone: the inside
# of A, and all that remains of D.
#
# Watch that on a real graph, as the parents go from `p` to `p` and `u`.

# %%
edges = "vp vu vc vw pu pc uc cw pa pm um wd we de"
G = nx.Graph(edges.split())
pos = {"v": (3, 3), "p": (1, 2), "u": (2.3, 0.9), "c": (3.6, 1.6), "w": (5, 2)}
pos |= {"a": (0, 3), "m": (0.6, 0.3), "d": (4.5, 0.3), "e": (5.8, 0.5)}
results = {R.parents: R for R in nxl.intervention_outcomes(G, "v")}
old, new = results[frozenset("p")], results[frozenset("pu")]

shades = {"P": "lightskyblue", "C": "navajowhite", "A": "palegreen", "D": "gainsboro"}
figure, axes = plt.subplots(1, 2, figsize=(7, 2.9), layout="constrained")
for ax, R in zip(axes, (old, new), strict=True):
    members = {"P": R.parents, "C": R.children, "A": R.separated, "D": R.descendants}
    group = {u: name for name, nodes in members.items() for u in nodes}
    fill = {u: shades[name] for u, name in group.items()}
    nxl.draw(R.graph, pos, ax, targets="v", scores=group, node_color=fill, legend=False)
    ax.set_title(f"P = {{{', '.join(sorted(R.parents))}}}")
plt.show()


def changed(R, S):
    """List the edges that two results draw differently."""
    return sorted({"".join(sorted(arc)) for arc in R.graph.edges ^ S.graph.edges})


print("M is", set(new.separated - old.separated))
print(f"{len(changed(old, new))} of {len(G.edges)} edges change:", changed(old, new))

# %% [markdown]
# Each of those five edges touches `u` or `m`. The whole right side, with `w`, `d` and
# `e`, did not have to be looked at.
#
# ## The tree of parent sets
#
# LazyIter begins with no parents, and takes such steps. It adds parents only in one
# fixed order, so each clique is reached by exactly one route, and the routes form a
# tree.

# %%
tree, place = nx.DiGraph(), list(G).index
for parents in results:
    if parents:
        tree.add_edge(parents - {max(parents, key=place)}, parents)
names = {P: "{" + ", ".join(sorted(P, key=place)) + "}" for P in tree}
nxl.draw(tree, labels=names).set_title(f"The {len(tree)} parent sets of v")
plt.show()

# %% [markdown]
# That walk is **Algorithm 1**. It begins with the result that has no parents:
#
# ```text
# walk(R):
#     report R
#     for each child u that is adjacent to all of P, and after them in the order:
#         walk(step(R, u))
# ```
#
# The package stores no arrows for a result. It stores the groups, since Theorem 1 says
# how those are joined. So the three changes of a step become three moves between
# groups, and you can find each in the source below:
#
# 1. `u` joins P. That turns the edge between `u` and `v` round.
# 2. M joins A. That makes the edges among `u`, M and P undirected.
# 3. The children are kept as *parts*, the sets that are still joined by lines.
#    `_rooted` applies Meek's rules to the part of `u`, which falls into `smaller` ones.
#
# The paper finds M by a search at each step. The package prepares for it instead. Take
# away `v` and its neighbours, and the rest falls into `branches`, such as `m` or
# `d - e`. The neighbours of a branch are its `border`. A branch moves to A once its
# whole border is in P. For each `u`, `_completed_by` lists the branches whose border
# ends with `u` in the order, since only those can move when `u` joins. The last field
# of a result, `eligible`, holds the children that may become parents next.


# %%
def show(*functions):
    """Print the source of some functions."""
    for function in functions:
        print(textwrap.dedent(inspect.getsource(function)))


paper = nxl._kernels.paper
show(paper.lazyiter.LazyIter._step)

# %% [markdown]
# ## Why that is faster
#
# Closing a result afresh looks at every edge of the graph. A step looks only near
# `v`, and never inside A or D. Hang a long tail on our graph, and only the plain way
# slows down at every result.

# %%
large = G.copy()
nx.add_path(large, ["e", *range(500)])


def afresh():
    """Orient the edges at v, and close the whole graph, for each parent set."""
    for P in results:
        H = nx.DiGraph(large)
        H.remove_edges_from(("v", u) if u in P else (u, "v") for u in G["v"])
        nxl.meek_closure(H)


def lazily():
    """Walk the tree. The whole graph is read once, for the first result."""
    for R in nxl.intervention_outcomes(large, "v"):
        len(R.parents)


slow, fast = (min(timeit.repeat(way, number=1, repeat=3)) for way in (afresh, lazily))
print(f"LazyIter is {slow / fast:.0f} times as fast here")

# %% [markdown]
# ## Algorithm 2: counting
#
# Not only the children fall into parts. The *parts* of a result are all its chain
# components: for P = {p} above, they are `a - p`, `u - c`, `d - e` and some single
# nodes. Each of the three lines can point either way, whatever the others do, so that
# result holds 8 DAGs. And each DAG is in exactly one result. That gives
# **Algorithm 2**:
#
# ```text
# Count(S):
#     if S is a tree or a clique: use a formula
#     pick any node v of S
#     return the sum, over the results R of v, of
#         the product, over the parts C of R, of Count(C)
# ```
#
# Each count is remembered in `CountDP`, since many results share a part. In the source,
# read `yield C` as the call `Count(C)`. It is written so because Python limits the
# depth of real calls. `G.orders` is for prior knowledge, and is `None` here.

# %%
sizes = [R.mec_size for R in results.values()]
print(*sizes, sep=" + ", end=" = ")
print(nxl.mec_size(G, method="lazycount"), end="\n\n")
show(paper.lazycount.LazyCount._count)

# %% [markdown]
# ## Algorithm 3: the best target
#
# Put a maximum in place of that sum, and you have the worst result of one target. Do
# that for every node, and keep the best:
#
# ```text
# for each node v:
#     s_v = the maximum, over the results R of v, of
#         the product, over the parts C of R, of Count(C)
# return the v with the least s_v
# ```
#
# The source calls what a result leaves unknown its `loss`. Here that is a number of
# DAGs, so the three fields of `goal` are Count, the product and the maximum. Another
# goal counts the edges that stay undirected, or averages over the results.

# %%
print("The best target is", nxl.best_single_target(G, "mec_size", method="lazyiter"))
print()
show(paper.active.best_target)

# %% [markdown]
# ## Algorithm 4: the best set of targets
#
# Suppose that several experiments must be chosen at once. To score a set T of targets,
# go through the results of any one of them. Each other target then lies in some part,
# and can orient edges only within it. So the same question comes back for each part,
# with fewer targets. Algorithm 4 scores every affordable set in this way:
#
# ```text
# Calculate(S, T), the most edges of S that can stay undirected:
#     if T is empty: return the number of edges in S
#     pick any target v in T
#     return the maximum, over the results R of v, of
#         the sum, over the parts C of R, of Calculate(C, the targets in C)
# ```

# %%
plan = nxl.passive_design(G, budget=2, method="lazyiter")
print(sorted(plan.targets), "orient at least", plan.score, "edges\n")
show(paper.passive.Calculate._calculate, paper.passive.better_sets)

# %% [markdown]
# Without `method=`, the package gives the same answers by quicker routes. They are all
# tested against these four algorithms.
#
# ## Exercises
#
# 1. For the parents `c` and `w`, write down C, A and D from the picture. Then check.
# 2. Over all nine steps of the tree, how many edges change on average? Does any step
#    change the edge `d - e`? Use Theorem 1 to explain why.
# 3. Write Algorithm 2 yourself in a few lines, from `intervention_outcomes` and each
#    outcome's `components`.
