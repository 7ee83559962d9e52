"""Which arrows follow from which: Meek's rules, closure and chain components."""
