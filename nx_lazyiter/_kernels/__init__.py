"""The algorithms, and the words that they use.

Nodes are the integers 0, 1, 2, ... here. Nothing knows networkx or a node's name, and
nothing checks its input. Each room imports only from those before it: ``support``,
``chordal``, ``orienting``, ``counting``, ``paper``, ``scoring``, ``planning``,
``weighing`` and ``mcmc``.

The examples are about the triangle a, b, c with the tail c - d - e.

bucket
    A connected piece of a closed graph's undirected edges, with any arrows between
    its nodes. Its nodes are what the public functions call a chain component.
line
    An undirected edge.
component
    A bucket that has an edge, renumbered for the kernels. Components are independent.
part
    The nodes of a component that one result of some experiments leaves together. Known
    arrows may lie inside it, and may be all that connects it.
block, joint
    A block is a largest piece that no one node cuts apart: the triangle, c - d, and
    d - e. Its joints are the cut nodes in it, which it shares with other blocks.
fired
    Said of a cut node once the experiments have oriented an arrow into it.
signature
    The few numbers that sum up a plan for all the blocks that hang at one cut node.
separator
    What the two ends of an edge of the clique tree have in common: {c}, and {d}.
branch, border
    Take some nodes away. Each connected piece of the rest is a branch, and its border
    is its neighbours among those taken. Without c, the branch {d, e} has border {c}.
flower, base
    If a clique comes first in a DAG, the rest falls into parts, its flowers. A flower's
    base is the nodes that point at it. After c: {a, b} and {d} on {c}, and {e} on {d}.
start
    A maximal clique or a separator, as the first nodes of a DAG or of a flower in it.
    A class is counted by its starts, and the separators count negatively.
source
    The one part of a result that no arrow enters.
    In ``min_cut.py`` alone, the word means the source of a flow.
twins
    Nodes that can swap and leave the graph as it is: a and b.
marked, kind
    A node is marked if it is an end of a known arrow. Marked nodes are of one kind if
    they have the same known arrows.
special
    Said of a node that the objective tells from its twins, say by an edge's weight.
code
    The experiments that a node is in. An edge is *cut* if its ends differ in code.
colour
    A number for each node, such that the ends of each edge differ.
outline
    A clique tree, with the number of edges that get oriented beyond each of its edges.
kin
    The children of one clique that hang from it by the same separator.
family
    The intersections of one clique with the cliques below it.
loss
    What a plan leaves unknown, such as edges or DAGs. Lower is better. On average it is
    summed over all DAGs, to stay an integer. Users see a *score* in its place.
floor
    A loss that no plan in question goes below. Users see it as the *bound*.
region
    The plans that one step of the search is about: some nodes chosen, others allowed.
pool
    The DAGs that have refuted earlier plans, kept to refute later ones cheaply.
``fixed``
    The codes of the experiments that are run anyway.
``given``
    Nodes such that one experiment on each would cut the same edges as ``fixed`` does.
    If there is no such set of nodes, it is all the targets of ``fixed``.
batch, share
    A batch is a plan of a few *rounds*, each of which is one experiment on several
    nodes. A component's share is the places that it gets in each round.
"""
