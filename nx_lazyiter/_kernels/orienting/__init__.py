"""Which arrows follow from which: Meek's rules, closure and chain components.

The proofs are in ``docs/proofs/orienting.md``.
"""
