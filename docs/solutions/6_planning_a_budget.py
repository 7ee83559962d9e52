# %% [markdown]
# # Solutions to lesson 6
#
# **1.** Only one choice moves the targets. To leave few DAGs at worst, it pays to give
# up the costly hub PKA for three cheap targets. The other three questions all get the
# lesson's plan.

# %%
import math

import nx_lazyiter as nxl

G = nxl.essential_graph(nxl.sachs_dag())
costs = dict.fromkeys(G, 1) | {"PKA": 2, "Mek": 2, "PKC": math.inf}
plans = set()
for objective in "oriented_edges", "mec_size":
    for case in "worst", "average":
        plan = nxl.passive_design(
            G, costs, 3, objective, case=case, tie_break="average"
        )
        print(f"{objective:15}{case:9}{float(plan.score):6.1f} ", sorted(plan.targets))
        plans.add(plan.targets)
assert len(plans) == 2

# %% [markdown]
# **2.** With no budget, `passive_design` returns the cheapest such plan. It has 6
# targets, which equals par. So on this network, seeing each result saves nothing
# against an adversary. It does help on average: lesson 4 needed 5 for the real DAG.

# %%
plan = nxl.passive_design(G)
print(sorted(plan.targets))
assert (len(plan.targets), plan.score) == (6, 17)

# %% [markdown]
# **3.** One experiment sorts the nodes into two sets, those that it sets and the rest.
# Of any triangle, two nodes are in the same set, so their edge is not cut. Two
# experiments give four sets, and the largest clique here has just four nodes.

# %%
experiments = nxl.identifying_experiments(G)
assert (len(experiments), nxl.design_score(G, experiments)) == (2, 17)
assert nxl.batch_design(G, 1, len(G)).score < 17

# %% [markdown]
# **4.** It takes Raf in place of Plcg. Both guarantee 2 more edges beside PKA. But a
# lucky result at PKA orients Raf's edges anyway, so on average Raf adds less.

# %%
added = {}
for tie_break in "order", "average":
    plan = nxl.passive_design(G, costs, 3, tie_break=tie_break)
    why = nxl.explain_design(G, plan, case="average")
    (other,) = plan.targets - {"PKA"}
    added[other] = why.score - why.without[other]
    print(f"Beside PKA, {other} adds {float(added[other]):.2f} edges on average")
assert added["Raf"] < added["Plcg"]
