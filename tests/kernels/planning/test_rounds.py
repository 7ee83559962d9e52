import tracemalloc
from collections import Counter
from itertools import permutations, product

import networkx as nx
from hypothesis import assume, given

from nx_lazyiter._kernels.planning.batches.rounds import codings, placements, take_turns
from nx_lazyiter._kernels.support.clock import Clock
from nx_lazyiter._kernels.support.masks import bits, mask_of
from tests.graphs import randoms


def some_graph(random):
    G = nx.gnp_random_graph(random.randint(1, 5), random.random(), seed=random)
    return {v: set(G[v]) for v in G}


def uncut_by(codes, near):
    return {frozenset((u, v)) for v in near for u in near[v] if codes[u] == codes[v]}


def fits(codes, room):
    used = Counter(i for code in codes for i in bits(code))
    return all(codes) and all(used[i] <= k for i, k in enumerate(room))


@given(randoms)
def test_codings_against_every_coding(random):
    near = some_graph(random)
    room = tuple(random.choices(range(1, 5), k=random.randint(1, 5 - len(near) // 2)))[
        :3
    ]
    assume(sum(room) >= len(near))
    found = []
    for codes, uncut in codings(near, room, Clock()):
        assert fits(codes.values(), room)
        assert set(map(frozenset, uncut)) == uncut_by(codes, near)
        assert not any(other <= uncut_by(codes, near) for other in found)
        found.append(uncut_by(codes, near))
    for codes in product(range(1, 2 ** len(room)), repeat=len(near)):
        if fits(codes, room):
            assert any(other <= uncut_by(codes, near) for other in found)


@given(randoms)
def test_codings_of_twins_are_listed_once(random):
    k, room = random.randint(2, 6), random.choice([(3, 3), (2, 2, 2), (4, 2)])
    near = {v: set(range(k)) - {v} for v in range(k)}

    def shapes(*twin):
        found = codings(near, room, Clock(), *twin)
        return [tuple(sorted(codes.values())) for codes, _ in found]

    def fewest_uncut(shapes):
        return min(sum(n * n for n in Counter(shape).values()) for shape in shapes)

    once = shapes(dict.fromkeys(near, 0))
    assert len(set(once)) == len(once)
    assert fewest_uncut(once) == fewest_uncut(shapes())


@given(randoms)
def test_taking_turns_cuts_every_edge(random):
    near, length, size = some_graph(random), random.randint(1, 5), random.randint(1, 3)
    plan = take_turns(near, length, size)
    assert plan or length < len(near)
    if plan:
        codes = [mask_of(i for i, nodes in enumerate(plan) if v in nodes) for v in near]
        assert fits(codes, [size] * length)
        assert not uncut_by(codes, near)


@given(randoms)
def test_placements_against_every_placement(random):
    left = tuple(random.choices(range(4), k=4))
    sizes = tuple(random.choices(range(1, 4), k=random.randint(0, 3)))

    def rest(rounds):
        taken = dict(zip(rounds, sizes, strict=True))
        return tuple(k - taken.get(i, 0) for i, k in enumerate(left))

    every = map(rest, permutations(range(4), len(sizes)))
    found = placements(sizes, left)
    assert all(after == rest(rounds) for rounds, after in found)
    assert {(*sorted(x),) for _, x in found} == {
        (*sorted(x),) for x in every if min(x) >= 0
    }


def test_one_long_round_takes_linear_memory():
    near = {v: set() for v in range(3000)}
    tracemalloc.start()
    codes, _ = next(codings(near, (3000,), Clock()))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(codes) == 3000
    assert peak < 3000 * 5000
