from hypothesis import given

from nx_lazyiter._boundary.numbered import Numbered
from nx_lazyiter._kernels.orienting.closure import by_the_rules, on_masks
from nx_lazyiter._kernels.support.arcs import Arcs
from tests.graphs import pdags, randoms, some


@given(pdags(12), randoms)
def test_closure_on_masks_against_the_rules(G, random):
    graph = Numbered(G)
    demanded = Arcs.from_pairs(len(G), some(random, graph.lines.pairs(), 3))
    fast = on_masks(graph.arrows, graph.lines, demanded)
    plain = by_the_rules(graph.arrows, graph.lines, demanded)
    assert (fast and fast.new.pairs()) == (plain and plain.new.pairs())
