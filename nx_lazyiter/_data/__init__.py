"""Tables of measurements: checked once, and turned into arrays for the kernels."""
