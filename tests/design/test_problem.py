import math

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.graphs import (
    parse,
)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"weight": {("a", "b"): -1}}, ValueError, "between 'a' and 'b'.* -1"),
        ({"weight": {("a", "b"): math.inf}}, ValueError, "finite"),
        ({"weight": {("a", "b"): "1"}}, TypeError, "must be a number"),
        ({"weight": {("a", "b"): 1, ("b", "a"): 2}}, ValueError, "given twice"),
        ({"weight": {("a", "c"): 1}}, ValueError, "no edge between"),
        ({"weight": {("a", "z"): 1}}, nx.NodeNotFound, "'z'"),
        ({"weight": {"a": 1}}, ValueError, "pair of nodes"),
        ({"weight": [("a", "b")]}, TypeError, "dict.fromkeys"),
        ({"weight": "w", "objective": "entropy"}, ValueError, "goes with"),
        ({"fixed": ["z"]}, nx.NodeNotFound, "'z'"),
        ({"candidates": ["z"]}, nx.NodeNotFound, "'z'"),
    ],
)
def test_bad_options(options, error, words):
    G = parse("a-b b-c")
    for function, arguments in [
        (nxl.passive_design, ()),
        (nxl.batch_design, (1, 1)),
        (nxl.active_learning, (list,)),
    ]:
        with pytest.raises(error, match=words):
            function(G, *arguments, **options)
