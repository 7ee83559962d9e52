"""Methods that also score experiments on several nodes at once.

The proofs are in ``docs/proofs/many-targets.md``.
"""
