"""Recursions over parts, for plans whose experiments each set one node."""
