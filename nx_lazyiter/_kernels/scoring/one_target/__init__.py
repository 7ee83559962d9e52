"""The loss of every single target at once, from one `annotated_tree`.

There is one module for each objective and case. Two of them use `min_cut`.

The proofs are in ``docs/proofs/one-target.md``.
"""
