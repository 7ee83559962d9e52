"""Tetrad's knowledge files."""

import io
from contextlib import suppress
from random import Random

import networkx as nx
import pytest

import nx_lazyiter as nxl
from tests.graphs import parse

TEXT = """/knowledge
addtemporal

1*  age sex
2- dose
3 pulse
4 café

forbiddirect
pulse mood

requiredirect
dose pulse
"""
WANTED = nxl.Knowledge(
    [("dose", "pulse")],
    [("age", "sex"), ("sex", "age"), ("dose", "café"), ("pulse", "mood")],
    [["age", "sex"], ["dose"], ["pulse"], ["café"]],
)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\r\n").replace(" ", "\t"),
        TEXT.replace("/knowledge\n", "// mine\n# too\n").replace("addt", "AddT"),
        TEXT.replace("\n", ",,\n").replace(" ", ","),
        TEXT.replace("age", '"age"').replace("1*", "0*"),
        "REQUIREDIRECT\ndose pulse\naddtemporal\n4 café\n3 pulse\n9\n1* age\n1 sex\n"
        "forbiddengroup\npulse\nmood\naddtemporal\n2- dose",
    ],
)
def test_the_same_knowledge_saved_in_many_ways(text, encoding):
    assert nxl.read_knowledge(io.BytesIO(text.encode(encoding))) == WANTED


def test_a_code_page_must_be_named():
    data = TEXT.encode("cp1252")
    assert nxl.read_knowledge(io.BytesIO(data), encoding="cp1252") == WANTED
    with pytest.raises(nxl.GraphFormatError, match=r"Line 7.*cp1252"):
        nxl.read_knowledge(io.BytesIO(data))


def test_empty_tiers_and_sections():
    text = "/knowledge\naddtemporal\n\n1 \n2 \n\nforbiddirect\n\nrequiredirect"
    assert nxl.parse_knowledge(text) == nxl.Knowledge()


def test_an_empty_tier_still_counts_as_the_next():
    assert nxl.parse_knowledge("addtemporal\n1- a\n2\n3 b").forbidden == {("a", "b")}


def test_groups_and_further_tier_structures():
    K = nxl.parse_knowledge(
        "requiredgroup\na b\nb c\ntierstructure By site\n0 x\n1 y z"
    )
    assert K.required == {("a", "b"), ("a", "c"), ("b", "c")}
    assert (K.forbidden, K.tiers) == ({("y", "x"), ("z", "x")}, ())


def test_names_with_spaces_between_commas():
    text = '/knowledge comma\naddtemporal\n0 heart rate, "a, b"\nrequiredirect\nx y, z'
    assert nxl.parse_knowledge(text) == nxl.Knowledge(
        [("x y", "z")], tiers=[["heart rate", "a, b"]]
    )


def test_wildcards():
    K = nxl.parse_knowledge("addtemporal\n1* x*\n2 y")
    H = nxl.add_knowledge(parse("x1-y x2-z"), K)
    assert nx.utils.graphs_equal(H, parse("x1>y x2-z"))
    with pytest.raises(
        nxl.KnowledgeConflictError, match=r"'x\*' -> 'x\*' is forbidden"
    ):
        nxl.add_knowledge(parse("x1-x2 y"), K)
    G = nx.Graph([("a[1]?x", "b"), ("a1zx", "c")])  # only the star is special
    H = nxl.add_knowledge(G, forbidden=[("*", "a[1]?*")])
    assert list(nxl.directed_edges(H)) == [("a[1]?x", "b")]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", None, "empty"),
        ("/knowledge\n\na b", 3, "Expected one of addtemporal"),
        ("addtemporal\n1 a\nrequiredirekt\na b", 3, "tier's number"),
        ("addtemporal\n-1 a", 2, "tier's number"),
        ("addtemporal\n1 a\n2 a", 3, "'a' is in tier 1 already"),
        ("forbiddirect\na b\n\na b c", 4, "a cause and an effect"),
        ("forbiddirect\na b\nrequiredirekt\nb c", 3, "a cause and an effect"),
        ("forbiddengroup\na b\nrequiredirect", 2, "second is missing"),
        ('requiredirect\n"a b', 2, "never closed"),
        ("addtemporal\n1* " + " ".join(map(str, range(1001))), 2, "1,000,000 arrows"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(text, line, words):
    with pytest.raises(nxl.GraphFormatError, match=words) as error:
        nxl.parse_knowledge(text)
    assert error.value.line == line


def test_damaged_text_gives_knowledge_or_a_format_error():
    random, read = Random(0), 0
    pieces = [*'"*-,;#/\n\t 19é²', "", "forbiddengroup\n", "tierstructure", " comma"]
    for _ in range(3000):
        text = TEXT
        for _ in range(random.randint(1, 4)):
            at = random.randint(0, len(text))
            text = text[:at] + random.choice(pieces) + text[at + random.randint(0, 3) :]
        with suppress(nxl.GraphFormatError):
            read += isinstance(nxl.parse_knowledge(text), nxl.Knowledge)
    assert 300 < read < 2700


@pytest.mark.parametrize("node", ["heart.rate", "heart rate"])
@pytest.mark.parametrize("name", ["heart rate", "heart r*"])
def test_a_space_stands_for_a_full_stop(node, name):
    K = nxl.parse_knowledge(f'addtemporal\n1 "{name}"\n2 y')
    assert list(nxl.add_knowledge(nx.Graph([("y", node)]), K).edges) == [(node, "y")]


def test_a_name_as_it_is_written_comes_first():
    G = nx.Graph([("a b", "y"), ("a.b", "z")])
    H = nxl.add_knowledge(G, nxl.parse_knowledge('addtemporal\n1 "a b"\n2 y z'))
    assert list(nxl.directed_edges(H)) == [("a b", "y")]
