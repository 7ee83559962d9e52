"""The four algorithms of the LazyIter paper, plain and in its own names.

=============  ===========================================================
`lazyiter`     Algorithm 1: every result of an experiment, each from an earlier one
`lazycount`    Algorithm 2: the size of a class, as the sum over those results
`active`       Algorithm 3: the best single target
`passive`      Algorithm 4: the best set of targets within a budget
=============  ===========================================================

G is one component, and V its nodes. What the paper calls the chain components C(R) of
a result R are its *parts* here, because known arrows may lie inside them.
``docs/paper.md`` maps the theorems too, and lists where the code departs from the text.

The paper is A. AhmadiTeshnizi, S. Salehkaleybar and N. Kiyavash, "LazyIter: a fast
algorithm for counting Markov equivalent DAGs and designing experiments", ICML 2020. All
four algorithms take time exponential in the size of the largest clique, and the fourth
also in the number of targets.

The proofs are in ``docs/proofs/lazyiter.md``.
"""
