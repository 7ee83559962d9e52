import networkx as nx
from hypothesis import given

from nx_lazyiter._kernels.orienting.chains import flowers_after
from nx_lazyiter._kernels.scoring.many_targets.parent_sets import intersections
from nx_lazyiter._kernels.scoring.subgraphs import Subgraphs
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import bits, mask_of
from tests.graphs import randoms
from tests.kernels.components import larger_component


def plain_flowers(component, nodes, first):
    whole = frozenset(bits(nodes | first))
    found = flowers_after(frozenset(bits(first)), whole, component.neighbours)
    return sorted(mask_of(flower) for _, flower in found)


@given(randoms)
def test_flowers_against_a_search(random):
    component = larger_component(random)
    graph = Subgraphs(component, Clock())
    for v in range(component.n):
        for nodes in graph.adjacent[v], graph.everything ^ 1 << v:
            wanted = plain_flowers(component, nodes, 1 << v)
            assert sorted(graph.all_flowers(nodes, 1 << v)) == wanted


@given(randoms)
def test_every_intersection_and_its_flowers(random):
    component = larger_component(random)
    graph, v = Subgraphs(component, Clock()), random.randrange(component.n)
    near = graph.adjacent[v]
    G = nx.Graph(dict(enumerate(component.neighbours))).subgraph(bits(near))
    meets = set()
    for clique in map(mask_of, nx.find_cliques(G)):
        meets |= {clique, *(clique & meet for meet in meets)}
    found = dict(intersections(graph, near, 0))
    assert found.keys() == meets
    for meet, parts in found.items():
        wanted = plain_flowers(component, near, meet)
        assert sorted(parts) == [part for part in wanted if part.bit_count() > 1]
