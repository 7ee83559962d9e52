"""The targets that orient each arrow, against an essential graph for each target."""

from itertools import combinations

from hypothesis import given

from nx_lazyiter._kernels.mcmc.settling import settling_targets
from nx_lazyiter._kernels.support.masks import bits
from tests import oracle
from tests.graphs import randoms


def targets_by_arrow(parents):
    found = settling_targets([(parents, 1.0)], known=set())
    return {(u, v): set(bits(mask)) for u, v, mask, _ in found}


def test_an_edge_below_a_shared_v_structure_is_open():
    parents = {0: [], 1: [], 2: [0, 1], 3: [0, 1, 2], 4: [0, 1, 3]}
    assert targets_by_arrow(parents)[3, 4] == {2, 3, 4}


@given(randoms)
def test_against_the_definition(random):
    # The first two nodes are not adjacent, and are parents of most of the others.
    arrows = {(u, v) for u in (0, 1) for v in range(2, 6) if random.random() < 0.9}
    arrows |= {pair for pair in combinations(range(2, 6), 2) if random.random() < 0.6}
    dag = frozenset(arrows)
    parents = {v: [u for u in range(v) if (u, v) in dag] for v in range(6)}

    def oriented(experiments):
        return oracle.arrows(oracle.union(oracle.equivalents(dag, experiments)))

    always = oriented([])
    after = {target: oriented([{target}]) for target in parents}
    for arrow, targets in targets_by_arrow(parents).items():
        if arrow in always:
            assert targets == set(arrow)
        else:
            assert targets == {target for target in parents if arrow in after[target]}
