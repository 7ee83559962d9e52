"""The searches behind the tie rule, which chooses among equally good plans.

Among optimal plans the cheapest wins, and then the first in node order. The rule is
applied once the least loss is known, so each search here only asks whether some plan
has that loss too. The answer is therefore the same whichever optimum was found first.
"""

from ..scoring.scorer import Scorer
from ..support.clock import Clock
from ..support.masks import Nodes
from .search.branch_and_bound import Plan, Search, Subproblem
from .search.context import LONG_SEARCH, Context
from .search.interleave import interleave_bounds


def equal_plan(
    search: Search, optimum: Plan, subproblem: Subproblem, context: Context
) -> Plan | None:
    """Return a plan of a subproblem with the loss of an optimum, if it has one."""
    # Losses are integers, so a plan below this cutoff is as good as the optimum.
    steps = interleave_bounds(
        search,
        subproblem,
        lower_bound=optimum.loss,
        cutoff=lambda: optimum.loss + 1,
        context=context,
        serial_steps=LONG_SEARCH,
    )
    for found in steps:
        if isinstance(found, Plan) and found.loss <= optimum.loss:
            return found
        if isinstance(found, int) and found > optimum.loss:
            return None  # a lower bound has ruled it out
    return None


def earliest_equal_targets(
    search: Search, optimum: Plan, root: Subproblem, context: Context
) -> Nodes:
    """Return the first set in node order with the loss and cost of an optimum.

    ``root`` has its candidates in node order, and the optimum's cost as its budget.
    Each node in turn is taken if some optimum holds it and those taken before.
    """
    # A large tree has too many nodes for a search each. It gets the first plan found
    # at this cutoff, which does not depend on any earlier search either.
    if len(root.candidates) > search.most_for_node_order:
        steps = search.improving_plans(root, optimum.loss + 1, context.clock)
        first = next(plan for plan in steps if plan is not None)
        return first.targets

    # Invariant: ``witness`` is an optimum that begins with the nodes chosen so far.
    witness = optimum
    chosen = root.chosen
    budget = root.budget
    for i, v in enumerate(root.candidates):
        cost = search.costs[v]
        if cost > budget:
            continue
        later_nodes = root.candidates[i + 1 :]
        with_v = Subproblem(chosen | {v}, later_nodes, budget - cost)
        if v not in witness.targets:
            equal = equal_plan(search, optimum, with_v, context)
            if equal is None:
                continue
            witness = equal
        chosen = with_v.chosen
        budget = with_v.budget
    return chosen


def drop_useless_free_targets(
    scorer: Scorer, plan: Plan, free: Nodes, clock: Clock
) -> Plan:
    """Drop each free target that the loss does not need, the last in order first."""
    members = scorer.component.members
    targets = plan.targets
    for v in sorted(targets & free, key=lambda v: members[v], reverse=True):
        clock.check()
        if scorer.loss(targets - {v}, clock, cutoff=plan.loss + 1) == plan.loss:
            targets -= {v}
    return plan._replace(targets=targets)
