from hypothesis import given

from nx_lazyiter._kernels.paper.lazyiter import LazyIter
from nx_lazyiter._kernels.support.masks import mask_of
from nx_lazyiter._kernels.weighing.terms import count_terms, sums_of
from tests.graphs import randoms
from tests.kernels.components import larger_component, small_component


@given(randoms)
def test_there_is_one_term_for_each_result_of_lazyiter(random):
    G = random.choice([small_component, larger_component])(random)
    results = [(v, mask_of(R.P)) for v in range(G.n) for R in LazyIter(G, G.nodes, v)]
    terms = [(v, border) for border, sources, _ in sums_of(G) for v in sources]
    assert sorted(terms) == sorted(results)
    assert sum(count_terms(G)) == len(results)
