from itertools import pairwise

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import every_criterion, several_components


@every_criterion
def test_progress_closes_in(objective, case):
    seen = []
    design = nxl.passive_design(
        several_components(),
        None,
        3,
        objective,
        case=case,
        progress=lambda *x: seen.append(x),
    )
    assert design == nxl.passive_design(
        several_components(), None, 3, objective, case=case
    )
    assert len(seen) > 1
    assert seen[-1] == (design.score, design.score)
    for (score, bound), (later_score, later_bound) in pairwise(seen):
        losses = [
            oracle.loss(x, objective) for x in (bound, later_bound, later_score, score)
        ]
        assert losses == sorted(losses)


def test_the_progress_bar(capsys):
    design = nxl.passive_design(several_components(), budget=2, progress=True)
    assert f"best {design.score}, bound {design.score}" in capsys.readouterr().err


def test_the_progress_of_a_batch():
    seen = []
    design = nxl.batch_design(
        several_components(), 2, 3, progress=lambda *x: seen.append(x)
    )
    scores, bounds = map(list, zip(*seen, strict=True))
    assert (scores, bounds) == (sorted(scores), sorted(bounds, reverse=True))
    assert seen[-1] == (design.score, design.score)
