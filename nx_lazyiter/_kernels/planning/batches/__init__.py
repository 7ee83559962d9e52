"""Plans of a few rounds, each of which sets several nodes."""
