"""The best set of experiments for a budget, with a proof that it is the best.

A *plan* is a set of targets with one experiment on each. Its *loss* is what it leaves
unknown, such as the number of undirected edges in the worst case, and `scoring`
computes it. Costs and losses are integers. Finding the plan with the least loss takes
three steps:

1. Chain components are independent, so each is solved alone, for every share of the
   budget that it might get (`planner`).
2. One such problem is solved by branch and bound (`search`), or by a dynamic programme
   over the block tree (`by_blocks`), whichever finishes first.
3. A multiple-choice knapsack gives each component its share (`allocation`).

Read `solver`, `planner` and ``search/branch_and_bound`` first. In those, a clock only
interrupts the work; it never decides which plan is returned.

=================  ===========================================================
`solver`           the three steps for a whole graph
`planner`          one component's optimum for each budget
`search`           branch and bound, and its lower bounds
`by_blocks`        the dynamic programme, for components with small blocks
`vertex_cover`     the cheapest plan that leaves nothing to gain
`clique_bound`     a lower bound that needs no search
`equal_plans`      the tie rule: the cheapest, then the first in node order
`allocation`       the sharing of the budget, by a `knapsack`
`tie_break`        the best average among the plans with the best worst case
`run`              the entry point: heuristics, time limits and progress
`anytime`          what only a timed or watched call needs
`curve`            the best plan for every budget up to a limit
`single`           the best node to add to a plan, as `greedy` does repeatedly
`by_the_paper`     the paper's Algorithms 3 and 4, in place of the search
`adaptive`         strategies that choose each experiment after the last result
`batches`          plans whose experiments may each set several nodes
=================  ===========================================================

The proofs are in ``docs/proofs/planning.md``.
"""
