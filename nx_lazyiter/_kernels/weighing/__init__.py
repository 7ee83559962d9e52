"""The DAGs of a class, each weighed by how well it explains some measurements.

===================  =========================================================
`dataset`            the rows of a study, and the experiment that each comes from
`transforms`         covariates, scaling by `precision`, and centring
`likelihood`         how well some parents explain one node, by `bge` or `bdeu`
`scatter`            the sums of squares and products that `bge` works from
`study`              which rows speak for which node, if experiments are trusted or not
`terms`              a sum over all DAGs, with one term for each result of LazyIter
`passes`             from the terms' weights to probabilities, the best DAG and samples
`diagnostics`        where the rows speak against a DAG or an experiment
`offsets`            whether the tables were measured in separate batches
`statuses`           which arrows an experiment confirms, by `regression`
`dichotomies`        the ends of a discrete arrow as 0-1 columns, for that
`autocorrelation`    whether the rows depend on one another
===================  =========================================================

The proofs are in ``docs/proofs/weighing.md``.
"""
