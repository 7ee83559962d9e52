from hypothesis import given

from nx_lazyiter._kernels.orienting.chains import flowers_after
from nx_lazyiter._kernels.scoring.subgraphs import Subgraphs
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import mask_of
from tests.graphs import fewer, randoms
from tests.kernels.components import larger_component


@fewer
@given(randoms)
def test_flowers_against_the_one_pass_rule(random):
    component = larger_component(random)
    graph = Subgraphs(component, Clock())
    clique = random.choice(component.clique_tree(component.nodes).cliques())
    first = frozenset(random.sample(sorted(clique), random.randint(1, len(clique))))
    wanted = flowers_after(first, component.nodes, component.neighbours)
    bases = {mask_of(flower): mask_of(base) for base, flower in wanted}
    seen = mask_of(first)
    for flower in graph.all_flowers(graph.everything ^ seen, seen):
        assert graph.common(flower, seen) == bases.pop(flower)
        seen |= flower
    assert not bases
