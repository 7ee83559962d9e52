# %% [markdown]
# # 3. LexBFS, perfect orders and counting
#
# You will learn:
#
# - why the undirected part of a CPDAG is always chordal;
# - how lexicographic breadth-first search finds one of its DAGs, where plain
#   breadth-first search fails;
# - how to count the DAGs from their cliques, without listing them.

# %%
from functools import cache
from itertools import combinations
from math import factorial, prod

import matplotlib.pyplot as plt
import networkx as nx

import nx_lazyiter as nxl

# %% [markdown]
# ## Why chordal?
#
# Inside a chain component, a DAG of the class has no v-structure. So any two parents of
# a node are adjacent. In other words, the parents form a *clique*: a set of nodes that
# are all adjacent to one another.
#
# Now try to orient the square `a - b - c - d - a` on the left. To avoid a directed
# cycle, some corner must have both of its neighbours as parents. They are not adjacent,
# so that is a v-structure. The same goes for any longer cycle, unless it has a *chord*:
# an edge across it, as on the right. A graph is *chordal* if every cycle of four or
# more nodes has a chord.

# %% tags=["hide-input"]
corners = {"a": (0, 1), "b": (1, 1), "c": (1, 0), "d": (0, 0)}
square = nx.cycle_graph("abcd")
figure, (left, right) = plt.subplots(1, 2, figsize=(5, 2), layout="constrained")
nxl.draw(square, corners, left, legend=False).set_title("Not chordal")
square.add_edge("b", "d")
nxl.draw(square, corners, right, legend=False).set_title("Chordal")
plt.show()

# %% [markdown]
# ## Finding one DAG
#
# To orient a graph without making a directed cycle, put its nodes in some order and
# point every edge from the earlier node to the later one. We call the order *perfect*
# if each node's earlier neighbours form a clique, because then the DAG has no
# v-structure. The reverse of such an order is known as a *perfect elimination
# ordering*.
#
# Let us look for a perfect order of this chordal graph.

# %%
G = nx.Graph(["ab", "ac", "ad", "bd", "cd", "be", "de", "cf", "df"])
pos = {"a": (2, 2), "b": (1, 1), "c": (3, 1), "d": (2, 0.6), "e": (1, 0), "f": (3, 0)}
nxl.draw(G, pos, legend=False)
plt.show()

# %% [markdown]
# Breadth-first search (BFS) is a natural first try. It begins at `a`, and visits the
# neighbours `b`, `c` and `d` in turn. That order is not perfect: `d` gets the parents
# `b` and `c`, which are not adjacent.
#
# *Lexicographic* breadth-first search, or LexBFS, breaks ties with more care. The nodes
# are numbered downwards as they are visited: 6, 5, 4 and so on. Each waiting node has a
# *label*, the list of the numbers of its visited neighbours. The next node is the one
# with the largest label, where two labels are compared number by number, as words are
# compared letter by letter. So `[6, 5]` beats `[6]`, which beats `[5, 4]`. If several
# nodes share the largest label, any of them will do. We take the one that was added to
# the graph first, which here is the first in the alphabet.

# %%
labels = {v: [] for v in G}
order = []
for number in range(len(G), 0, -1):
    v = max(labels, key=labels.get)
    del labels[v]
    order.append(v)
    for u in labels.keys() & G[v]:
        labels[u].append(number)
    print(f"{v} gets {number}.", *(f" {u}: {label}" for u, label in labels.items()))
print("The package agrees:", order == nxl.lex_bfs(G))

# %% [markdown]
# The two searches first differ after `b` is visited. Then `d` has the label `[6, 5]`
# and `c` has only `[6]`, so LexBFS visits `d` before `c`.

# %%
searches = {"Plain BFS": list(nx.bfs_tree(G, "a")), "LexBFS": order}
figure, axes = plt.subplots(1, 2, figsize=(7, 2.8), layout="constrained")
for ax, (name, nodes) in zip(axes, searches.items(), strict=True):
    D = nx.DiGraph(sorted(edge, key=nodes.index) for edge in G.edges)
    faults = list(nxl.v_structures(D))
    nxl.draw(D, pos, ax, witness=faults[0] if faults else (), legend=False)
    ax.set_title(f"{name}: {' '.join(nodes)}")
    print(name, "gives the v-structures", faults)
plt.show()

# %% [markdown]
# On a chordal graph, LexBFS always gives a perfect order. It can also begin with the
# nodes of any clique, in any order. So *any clique can come first* in some DAG of the
# class, which is the key to counting.
#
# ## Counting
#
# A *tree* is a connected graph with no cycle, so exactly one path joins any two of its
# nodes. A clique is *maximal* if no node can be added to it. The maximal cliques of a
# chordal graph can be joined into a *clique tree*, which has this property: if two
# cliques contain a node, then so does every clique on the path between them. The nodes
# that two adjacent cliques have in common are called their *separator*.

# %%
tree = nxl.clique_tree(G)
separators = [S for _, _, S in tree.edges(data="separator")]
names = {clique: " ".join(sorted(clique)) for clique in tree}
nxl.draw(tree, labels=names, legend=False).set_title("A clique tree")
plt.show()
print("separators:", ["".join(sorted(S)) for S in separators])

# %% [markdown]
# Say that a DAG *begins with* a set of nodes $S$ if no arrow enters $S$ from outside,
# and let $N(S)$ be the number of DAGs in the class that begin with $S$. Every DAG
# begins with some maximal clique, so we might add up $N(K)$ over the maximal cliques
# $K$. But a DAG that begins with `{a, d}` may begin with both `{a, b, d}` and
# `{a, c, d}`, and would then be counted twice.
#
# The separators correct the double counting. For any one DAG, count the maximal cliques
# that it begins with, and the separators that it begins with. The first count is always
# larger by exactly one, as the manual's proofs on counting show. So each DAG
# contributes exactly 1 to this difference:
#
# $$\text{size of the class} = \sum_K N(K) - \sum_S N(S)$$
#
# The first sum runs over the maximal cliques, and the second over the separators, one
# for each edge of the clique tree. We check the formula by listing the DAGs.

# %%
dags = list(nxl.all_dags(G))


def beginning_with(nodes):
    """Count the DAGs in which no arrow enters these nodes from outside."""
    return sum(all(set(D.pred[v]) <= nodes for v in nodes) for D in dags)


plus, minus = [*map(beginning_with, tree)], [*map(beginning_with, separators)]
print(f"sum({plus}) - sum({minus}) = {sum(plus) - sum(minus)}")
print("The class has", len(dags), "DAGs")

# %% [markdown]
# ## One term by hand
#
# We can find each term without listing any DAG. A clique of $k$ nodes can come first in
# $k!$ orders. All its other edges point away from it, and Meek's rules then break the
# rest of the graph into chain components, whose counts multiply.
#
# Take the separator `{a, d}`, which has $2! = 2$ orders. It gives the arrows `a -> b`
# and `a -> c`, and arrows from `d` to `b`, `c`, `e` and `f`. Since `a` is not adjacent
# to `e` or `f`, rule 1 adds `b -> e` and `c -> f`. No other edge is left to orient, so
# $N(\{a, d\}) = 2$.
#
# Now take the separator `{b, d}`. It gives `b -> a`, and `b` is not adjacent to `c`, so
# rule 1 adds `a -> c` and then `c -> f`. Again no edge is left, and the term is 2. Each
# of the other terms works out in the same way, so the four maximal cliques and the
# three separators give $4 \cdot 3! - 3 \cdot 2! = 18$.
#
# ## Remembering the counts
#
# Often some undirected edges are left over. If `d` alone comes first, for example, the
# path `e - b - a - c - f` is left, which has 5 DAGs. Such chain components are smaller
# chordal graphs, so we count them with the same formula, recursively.


# %%
@cache
def count(graph, nodes):
    """Count the DAGs on some connected nodes of a chordal graph."""
    H = graph.subgraph(nodes)

    def term(first):
        after = nxl.add_knowledge(H, required=nx.edge_boundary(H, first))
        rest = [frozenset(K) for K in nxl.chain_components(after) if not K & first]
        return factorial(len(first)) * prod(count(graph, K) for K in rest)

    cliques = nxl.clique_tree(H)
    added = sum(term(K) for K in cliques)
    subtracted = sum(term(K & L) for K, L in cliques.edges)
    return added - subtracted


nested = nx.Graph((i, j) for i, j in combinations(range(26), 2) if i + j >= 25)
print(f"{count(nested, frozenset(nested)):,} DAGs")
print("from", count.cache_info().misses, "different sets of nodes")

# %% [markdown]
# The line `@cache` makes Python remember each count that it has computed, which is
# called *memoisation*. Without it, `count` would be called over a million times for
# this graph of 26 nodes, because the same components turn up in term after term. Each
# two further nodes would triple that number.
#
# Few *different* components can occur. So with memoisation the time is
# *polynomial*: it grows only as a power of the number of nodes, however large the
# answer is. The idea comes from the Clique-Picking algorithm of Wienöbst, Bannach and
# Liśkiewicz (2021), and `mec_size` uses a faster form of it.

# %%
large = nxl.random_chordal_graph(200, 2000, seed=1)
print("A graph on 200 nodes has a count of", len(str(nxl.mec_size(large))), "digits")

# %% [markdown]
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
# 1. Run LexBFS by hand on the graph `G` with the nodes `a` to `f`, beginning at `f`.
#    Break ties in alphabetical order.

# %%
my_order = ...  # six letters, such as "f e d c b a"

from_f = nxl.lex_bfs(G, start=["f"])
check(my_order, " ".join(from_f), ", ".join(from_f), "".join(from_f), from_f)

# %% [markdown]
# 2. Show that a tree on $n$ nodes has $n$ DAGs: once directly, and once with the
#    formula for cliques and separators.
# 3. Remove one edge from a clique on $n$ nodes. Find a formula for the size of its
#    class.

# %%
size_for_10_nodes = ...  # your formula, with n = 10

almost_complete = nx.complete_graph(10)
almost_complete.remove_edge(0, 1)
check(size_for_10_nodes, nxl.mec_size(almost_complete))
