"""The DAGs of a class, without listing them: counts, samples and probabilities.

The proofs are in ``docs/proofs/counting.md``.
"""
