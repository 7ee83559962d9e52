"""A word for a mark means the same in a table, in a file and on a graph."""

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.interop.test_doubts import spelt

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

# The key, the word on the edge from a to b, the word for an arrow, and the meaning.
# None stands for an edge that no essential graph can hold.
CASES = [
    *[("type", word, "->", "a-b") for word in ["-", "\u2013", "--", "Undirected"]],
    *[("type", word, "directed", "a>b") for word in ["->", "-->", "--->", "→"]],
    *[("type", word, "->", "b>a") for word in ["<-", "<--", "<---", "←"]],
    *[
        ("type", word, "->", None)
        for word in ["<->", "<>", "↔", "o-o", "--o", "@--", "@->"]
    ],
    *[("dir", word, "forward", "a-b") for word in ["none", "mutual", "\u2013"]],
    *[("arrow", word, "last", "b>a") for word in ["back", "first"]],
    *[("direction", word, "forward", None) for word in ["both", "reverse"]],
    *[("directed", word, "T", "a-b") for word in ["FALSE", "F", "no", "n", "0"]],
    *[("undirected", word, "F", "a-b") for word in ["TRUE", "T", "yes", "y", "1"]],
]


@pytest.mark.parametrize(("key", "word", "arrow", "meaning"), CASES)
def test_every_reader_agrees(key, word, arrow, meaning):
    G = nx.DiGraph([("a", "b", {key: word}), ("c", "d", {key: arrow})])
    table = f"from,to,{key}\na,b,{word}\nc,d,{arrow}\n"
    for text in table, "\n".join(nx.generate_graphml(G)):
        if meaning is None:
            with pytest.raises(nxl.GraphFormatError):
                nxl.parse_graph(text)
        else:
            assert spelt(nxl.parse_graph(text)) == {meaning, "c>d"}

    # On a graph, an attribute is never obeyed. It has to agree with the arc.
    if meaning == "a>b":
        assert nxl.mec_size(G) == 1
    else:
        with pytest.raises(nx.NetworkXNotImplemented, match=f"attribute {key}="):
            nxl.mec_size(G)


@pytest.mark.parametrize("word", ["both", "first", "reverse"])
def test_an_ordinary_word_is_no_mark_under_another_key(word):
    G = nx.DiGraph([("a", "b", {"type": word})])
    assert nxl.mec_size(G) == 1
    with pytest.warns(nxl.GraphWarning, match="no role"):
        assert spelt(nxl.parse_graph(f"from,to,type\na,b,{word}\n")) == {"a>b"}


@pytest.mark.parametrize("minus", ["-", "\u2013"])
def test_a_dash_beside_a_plus_is_a_sign(minus):
    G = nx.DiGraph([("a", "c", {"dir": minus}), ("b", "c", {"dir": "+"})])
    assert nxl.mec_size(G) == 1
