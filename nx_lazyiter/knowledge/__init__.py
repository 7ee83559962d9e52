"""Prior knowledge: writing it down, and turning it into arrows of a graph."""

from .add import add_knowledge
from .record import Knowledge

__all__ = ["Knowledge", "add_knowledge"]
