"""From networkx to numbered nodes and back: numbering, checks, arguments, messages."""
