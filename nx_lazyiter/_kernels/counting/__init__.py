"""The DAGs of a class, without listing them: counts, samples and probabilities."""
