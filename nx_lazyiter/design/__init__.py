"""Experiment design: scoring a plan, choosing the next target, spending a budget."""
