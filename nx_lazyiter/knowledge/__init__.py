"""Prior knowledge: writing it down, and turning it into arrows of a graph."""
