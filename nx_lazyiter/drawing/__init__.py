"""Pictures of partially directed graphs. They need matplotlib, which is optional."""
