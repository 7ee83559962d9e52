"""The loss of one plan, where the blocks are small."""

from functools import partial, reduce

from ...component import Component
from ..method import Method, Question
from ..objectives import Objective
from .block import Block, small_blocks
from .signatures import Signature, signatures_for, weights_for

FEWEST_TARGETS = 4  # for fewer, their results do not multiply much
_MOST_DAGS = 5000  # in a block; to list more is slower than the recurrence


class ByBlocks(Method):
    """Any plan, in time that is linear in the number of blocks."""

    gives = ("loss",)

    @staticmethod
    def applies(question: Question) -> bool:
        has_signatures = signatures_for(question.objective, question.average)
        is_worth_it = len(question.codes) >= FEWEST_TARGETS
        return bool(has_signatures and is_worth_it and _blocks(question))

    def loss(self) -> int:
        question = self.question
        signatures = signatures_for(question.objective, question.average)
        assert signatures is not None
        hanging: dict[int, list[Signature]] = {}  # of the blocks at each cut node
        for block in _blocks(question):
            question.clock.check()
            top, *lower = block.joints
            below = [reduce(signatures.join, hanging.pop(v)) for v in lower]
            lifted = signatures.lift(block, block.cut_by(question.codes), below)
            hanging.setdefault(top, []).append(lifted)
        return signatures.loss(reduce(signatures.join, hanging[top]))


def _blocks(question: Question) -> list[Block]:
    find = partial(_find_blocks, question.component, question.objective)
    return question.memos.once("blocks", find)


def _find_blocks(component: Component, objective: Objective) -> list[Block]:
    places = small_blocks(component, _MOST_DAGS)
    weights = weights_for(objective, component) if places else None
    return [Block(component, place, weights) for place, _ in places]
