"""Searches for one component's best set of targets, and the bounds that prune them."""
