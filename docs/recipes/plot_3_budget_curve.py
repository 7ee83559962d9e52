"""
See what each budget buys
=========================

Give each experiment a cost, and find the best plan for every budget. An infinite cost
rules a target out.
"""

import math

import matplotlib.pyplot as plt

import nx_lazyiter as nxl

G = nxl.essential_graph(nxl.sachs_dag())
costs = dict.fromkeys(G, 1) | {"PKA": 2, "Mek": 2, "PKC": math.inf}
curve = nxl.budget_curve(G, costs, budget=6)
for plan in curve:
    print(plan.cost, plan.score, sorted(plan.targets))

nxl.draw_budget_curve(curve)
plt.show()
