# %% [markdown]
# # Solutions to lesson 0b
#
# **1.** The coin removes the arrow `size -> treatment`, so no back-door path is left.
# Both the empty set and the set that contains `size` satisfy the criterion. This is why
# a randomised trial needs no adjustment, even for confounders that nobody measured.

# %%
from itertools import combinations

import networkx as nx

import nx_lazyiter as nxl


def satisfies_back_door(dag, x, y, Z):
    """Test the back-door criterion, as in the lesson."""
    back_doors = nx.restricted_view(dag, [], list(dag.out_edges(x)))
    has_descendant = bool(nx.descendants(dag, x) & Z)
    return not has_descendant and nx.is_d_separator(back_doors, x, y, Z)


trial = nx.DiGraph([("size", "cure"), ("treatment", "cure")])
assert satisfies_back_door(trial, "treatment", "cure", set())
assert satisfies_back_door(trial, "treatment", "cure", {"size"})

# %% [markdown]
# **2.** A valid set must contain the confounder `c`, and must not contain the mediator
# `m`. If it contains the collider `k`, it must also contain `a` or `b`, to block the
# path that `k` opens. That leaves seven sets, and the package accepts the same seven.
# In other DAGs it may accept more, since a descendant of `x` can be harmless.

# %%
D = nx.DiGraph(["xm", "my", "cx", "cy", "ax", "ak", "bk", "by"])
subsets = [set(Z) for k in range(6) for Z in combinations("abckm", k)]
valid = [Z for Z in subsets if satisfies_back_door(D, "x", "y", Z)]
print(["".join(sorted(Z)) for Z in valid])
assert len(valid) == 7
assert valid == [Z for Z in subsets if nxl.is_adjustment_set(D, "x", "y", Z)]

# %% [markdown]
# **3.** The effect of `z` is identified. In both DAGs `z` has no parents, so there is
# no back-door path and even the empty set is valid. `adjustment_set` returns `x` and
# `m`, which is also valid, and gives a more precise estimate. The effect of `m` is not
# identified, because `x` is a confounder in one DAG and a mediator in the other.

# %%
G = nxl.parse_graph("pdag { x -- m; x -> y; m -> y; z -> y }")
assert nxl.adjustment_set(G, "z", "y") == {"x", "m"}
assert nxl.is_adjustment_set(G, "z", "y", set())
assert nxl.adjustment_set(G, "m", "y") is None
