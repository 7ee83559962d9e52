"""Methods that also score experiments on several nodes at once."""
