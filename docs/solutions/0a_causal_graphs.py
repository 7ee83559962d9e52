# %% [markdown]
# # Solutions to lesson 0a
#
# **1.** Both means are 0.8. Heat has no parents, so an intervention on it removes no
# arrow. Nothing confounds heat and sunburn, and so seeing equals doing.

# %%
from itertools import combinations

import networkx as nx
import numpy as np

random, rows = np.random.default_rng(0), 100_000
heat, noise = random.normal(size=(2, rows))
seeing = (0.8 * heat + noise)[abs(heat - 1) < 0.1].mean()
doing = (0.8 * 1 + noise).mean()
print(f"seeing {seeing:.2f}, doing {doing:.2f}")
assert np.allclose([seeing, doing], 0.8, atol=0.05)

# %% [markdown]
# **2.** Two paths join `season` to `slippery`, one through `rain` and one through
# `sprinkler`. Both are chains, and both pass through `wet`. So a set d-separates the
# two nodes if it contains `wet`, or contains both `rain` and `sprinkler`.

# %%
garden = nx.DiGraph()
nx.add_path(garden, ["season", "rain", "wet", "slippery"])
nx.add_path(garden, ["season", "sprinkler", "wet"])
between = ["rain", "sprinkler", "wet"]
subsets = [set(Z) for k in range(4) for Z in combinations(between, k)]
minimal = [
    Z for Z in subsets if nx.is_minimal_d_separator(garden, "season", "slippery", Z)
]
print(minimal)
assert minimal == [{"wet"}, {"rain", "sprinkler"}]

# %% [markdown]
# **3.** The two are not d-separated, but they are uncorrelated. The path through `rain`
# contributes $0.8 \cdot 1$, and the path through `sprinkler` contributes
# $-0.8 \cdot 1$. So faithfulness fails, and not by coincidence: the sprinkler is set
# for each season so as to make up for that season's usual lack of rain. Systems that
# regulate themselves often behave like this. A change to any of those four coefficients
# ends the cancellation.

# %%
season, a, b, c = random.normal(size=(4, rows))
r = {}
for coefficient in -0.8, -0.3:
    rain, sprinkler = 0.8 * season + a, coefficient * season + b
    r[coefficient] = np.corrcoef(season, rain + sprinkler + c)[0, 1]
    print(f"season -> sprinkler is {coefficient}: correlation {r[coefficient]:.2f}")
assert not nx.is_d_separator(garden, "season", "wet", set())
assert abs(r[-0.8]) < 0.02 < 0.2 < r[-0.3]

# %% [markdown]
# **4.** The DAG is `exercise -> appetite <- weight`. In the data, exercise and weight
# are independent, and they become dependent given appetite, just as at a collider. So a
# failure of faithfulness can reverse an arrow, as well as remove one.

# %%
exercise, a, b = random.normal(size=(3, rows))
appetite = 0.5 * exercise + a
weight = 0.8 * appetite - 0.4 * exercise + b
similar_appetite = abs(appetite) < 0.1
collider = nx.DiGraph([("exercise", "appetite"), ("weight", "appetite")])

assert abs(np.corrcoef(exercise, weight)[0, 1]) < 0.02
assert nx.is_d_separator(collider, "exercise", "weight", set())
assert np.corrcoef(exercise[similar_appetite], weight[similar_appetite])[0, 1] < -0.2
assert not nx.is_d_separator(collider, "exercise", "weight", {"appetite"})
