# %% [markdown]
# # Solutions to lesson 7
#
# The lesson's graph `G` is the true class with one known arrow.
#
# **1.** The scores are printed below. Raf is the best of the four, with 2.32 bits. The
# hub PKA would yield 2.45, so the lack of a drug for it costs us little. The posterior
# gives the same scores, since no observations can tell the DAGs of a class apart.

# %%
import warnings

import numpy as np

import nx_lazyiter as nxl

truth = nxl.sachs_dag()
G = nxl.add_knowledge(nxl.essential_graph(truth), required=[("PKC", "PKA")])
bits = nxl.target_scores(G, "entropy", case="average")
drug, best = max(["Raf", "Erk", "Jnk", "P38"], key=bits.get), max(bits, key=bits.get)
print(f"{drug} yields {bits[drug]:.2f} bits, and {best} would yield {bits[best]:.2f}")
assert bits[best] > bits[drug]
noise = np.random.default_rng(0).normal(size=(100, len(G)))
same = nxl.posterior(G, noise, []).target_scores()
assert all(abs(same[v] - bits[v]) < 1e-9 for v in G)

# %% [markdown]
# **2.** It notices only the first. Mek did not respond, so it is taken to be a parent
# of Raf. Then Erk and Akt cannot be downstream, and yet they responded, which gives a
# warning. An empty report contradicts nothing, so the wrong arrow `Mek -> Raf` goes in
# without a word.

# %%
for changed, expected in (["Erk", "Akt"], 1), ([], 0):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        after = nxl.apply_intervention(G, "Raf", changed=changed)
    print(changed, [str(warning.message) for warning in said])
    assert len(said) == expected
    assert not after.has_edge("Raf", "Mek")
