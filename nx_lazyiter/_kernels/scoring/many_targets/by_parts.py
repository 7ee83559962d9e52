"""What the recursions in this folder have in common."""

from abc import abstractmethod

from ...support.masks import mask_of
from ..method import Method


class ByParts(Method):
    """A method that scores any part with the targets in it, both given as masks."""

    def loss(self) -> int:
        targets = mask_of(self.question.targets or ())
        return self.loss_of(self.graph.everything, targets, self.question.enough)

    def worst_dag(self) -> tuple[int, list[int]]:
        targets = mask_of(self.question.targets or ())
        return self.worst_dag_of(self.graph.everything, targets, self.question.enough)

    @abstractmethod
    def loss_of(self, nodes: int, targets: int, enough: float) -> int:
        """Answer as `loss` does, for one part."""

    def worst_dag_of(
        self, nodes: int, targets: int, enough: float
    ) -> tuple[int, list[int]]:
        """Answer as `worst_dag` does, for one part."""
        raise NotImplementedError
