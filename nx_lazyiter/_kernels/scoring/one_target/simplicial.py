"""The loss of one target whose neighbours form a clique, without any search.

Precondition: the target has no later neighbour, and there is no known arrow.

Such a node can come last, and then orients no edge but its own. No result leaves more
than that. A timed search relies on this for its first plan.
"""

from ...component import Component
from ...counting.count import count_dags
from ..objectives import ClassSize, Objective, OrientedEdges


def loss(
    component: Component, v: int, objective: Objective, average: bool
) -> int | None:
    """Return the loss, if it has a closed form."""
    degree = len(component.earlier[v])
    if isinstance(objective, OrientedEdges) and not average:
        return component.edges - degree
    if isinstance(objective, ClassSize) and (degree == 1 or not average):
        last = count_dags(
            component.clique_tree(u for u in range(component.n) if u != v)
        )
        # A leaf has one other result.
        return last**2 + (component.size - last) ** 2 if average else last
    return None
