"""A random table of edges gives its graph, a warning or a refusal; never another."""

import re
import warnings
from ast import literal_eval
from collections import Counter
from itertools import combinations
from random import Random

import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import randoms

NAMES = [
    ["a", "b", "c", "d", "e", "f"],
    ["11", "12", "13", "14", "15", "16"],
    ["Raf", "p44/42", "HLA-A", "NA", "age", "x.1"],
    ["heart rate", "blood pressure", "stage 2", "exposure", "outcome", "y"],
]
ENDS = [
    ("from", "to"),
    ("Source", "Target"),
    ("cause", "target"),
    ("TF", "target_gene"),
    ("parent_id", "child_id"),
    ("regulator", "gene"),
]
UNORDERED = [("node1", "node2"), ("Variable 1", "Variable 2"), ("gene1", "gene2")]
# Ways to write forwards, backwards and undirected, and titles for them.
MARKS = [
    (["edge", "type", "Dependency", "Art"], "->", "<-", "--"),
    (["mark", "relation"], "-->", "<--", "---"),
    (["link", "direction"], "->", "<-", "-"),
    (["Type", "kind"], "directed", None, "undirected"),
    (["relation", "label"], "{u} --> {v}", "{v} --> {u}", "{u} --- {v}"),
    (["Art", "class"], "gerichtet", None, "ungerichtet"),
    (["style", "code"], "D", "R", "U"),
    (["code", "direction"], "1", "-1", "2"),
    (["note"], "checked", "reversed in the end", "direction unknown"),
]
FLAGS = [("TRUE", "FALSE"), ("1", "0"), ("yes", "no"), ("True", "False")]
HARMLESS = {
    "weight": ["0.5", "-1.25", "2"],
    "score": ["0.9", "12"],
    "note": ["checked", "new", "see_text"],
    "pmid": ["15845847", "3001"],
    "sign": ["+", "-", "+"],
}
TITLES = ["Results", "Edges:", "Network of 2024", "Arrows from the PC search to keep"]
COMMENTS = [
    "# made from the survey to test",
    "# a -> b",
    "#",
    "## from,to,etc,etc,etc,etc",
]


class Table:
    """A random graph as a table. It is ``plain`` if no column is open to doubt."""

    def __init__(self, random):
        self.random, self.plain = random, True
        self.delimiter = random.choice(",,;\t| ")
        names = random.choice(NAMES[:3] if self.delimiter == " " else NAMES)
        pairs = random.sample(list(combinations(names, 2)), random.randint(2, 7))
        self.edges = [
            (*random.sample(pair, 2), random.random() < 0.3) for pair in pairs
        ]
        self.arcs = {(u, v) for u, v, _ in self.edges}
        self.arcs |= {(v, u) for u, v, is_line in self.edges if is_line}
        self.has_header = random.random() < 0.8
        # Each column is a title, a role (or "?" if it has none that fits), and cells.
        self.columns = random.choice(
            [self.arcs_alone, self.marks, self.end_marks, self.flags]
        )()
        rows = len(self.columns[0][2])
        for title in random.sample(list(HARMLESS), random.choice([0, 0, 1, 2])):
            self.columns.append((title, None, random.choices(HARMLESS[title], k=rows)))
        if self.has_header and random.random() < 0.3:
            title = random.choice(["", "ID", "#"])
            self.columns.insert(0, (title, None, [*map(str, range(rows))]))

    def ends(self, pairs, may_swap):
        titles = self.random.choice(ENDS if may_swap else ENDS[:2] + UNORDERED)
        self.plain &= titles != ("regulator", "gene")
        cells = zip(*pairs, strict=True)
        columns = list(zip(titles, ["from", "to"], cells, strict=True))
        swaps = may_swap and self.has_header and self.random.random() < 0.4
        return columns[::-1] if swaps else columns

    def arcs_alone(self):
        pairs = self.random.sample(sorted(self.arcs), len(self.arcs))
        if self.random.random() < 0.6:
            return self.ends(pairs, True)
        absent = [(v, u) for u, v in pairs if (v, u) not in self.arcs]
        title = self.random.choice(["present", "strength", "weight", "label", "kept"])
        yes, no = self.random.choice([*FLAGS, ("0.7", "0.0")])
        self.plain = False
        there = title, "present", [yes] * len(pairs) + [no] * len(absent)
        return [*self.ends(pairs + absent, True), there]

    def marks(self):
        titles, *spellings = self.random.choice(MARKS)
        pairs, cells = [], []
        for u, v, is_line in self.edges:
            way = (
                2 if is_line else int(bool(spellings[1]) and self.random.random() < 0.3)
            )
            pairs.append((v, u) if way == 1 else (u, v))
            cells.append(spellings[way].format(u=pairs[-1][0], v=pairs[-1][1]))
        is_known = spellings[0] in ("->", "-->", "directed", "{u} --> {v}")
        self.plain &= is_known and spellings[2] != "-"
        self.has_header |= spellings[0] == "1"  # or else they would be weights
        columns = self.ends(pairs, False)
        column = self.random.choice(titles), "mark" if is_known else "?", cells
        columns.insert(self.random.choice([1, 2]) if is_known else 2, column)
        return columns

    def end_marks(self):
        pairs, marks = [], []
        for u, v, is_line in self.edges:
            is_turned = self.random.random() < 0.4
            pairs.append((v, u) if is_turned else (u, v))
            marks.append(("TAIL", "TAIL" if is_line else "ARROW")[:: 1 - 2 * is_turned])
        titles = self.random.choice(
            [("endpoint1", "endpoint2"), ("from_mark", "to_mark")]
        )
        cells = zip(*marks, strict=True)
        a, b = self.ends(pairs, False)
        at_a, at_b = zip(titles, ["from_mark", "to_mark"], cells, strict=True)
        return self.random.choice([[a, b, at_a, at_b], [a, at_a, b, at_b]])

    def flags(self):
        yes, no = self.random.choice(FLAGS)
        title = self.random.choice(["is_directed", "Oriented", "undirected", "causal"])
        self.plain &= title != "causal"
        if title == "undirected":
            yes, no, self.has_header = no, yes, True
        cells = [no if is_line else yes for _, _, is_line in self.edges]
        ends = self.ends([edge[:2] for edge in self.edges], True)
        return [*ends, (title, "directed", cells)]

    def text(self):
        random, titles = self.random, [title for title, _, _ in self.columns]
        rows = [titles] * self.has_header + [
            *zip(*(c for *_, c in self.columns), strict=True)
        ]
        quote = self.delimiter == " " or random.random() < 0.2
        lines = [
            self.delimiter.join(
                f'"{x}"' if quote and (" " in x or not x) else x for x in row
            )
            for row in rows
        ]
        for _ in range(random.choice([0, 0, 1, 2])):
            lines.insert(random.randint(0, len(lines)), random.choice([*COMMENTS, ""]))
        self.has_title = random.random() < 0.3
        return "\n".join([random.choice(TITLES)] * self.has_title + lines) + "\n"


def outcome(text, **options):
    """Return the arcs, or None if it is refused; and the messages."""
    with warnings.catch_warnings(record=True, action="always") as heard:
        try:
            G = nxl.parse_graph(text, **options)
        except nxl.GraphFormatError as error:
            return None, [str(error)]
    return oracle.arcs(G), [str(warning.message) for warning in heard]


def check(table, text):
    arcs, messages = outcome(text)
    assert messages or arcs == table.arcs, text
    roles = [role for _, role, _ in table.columns]
    # A title between spaces may have the shape of any row.
    is_clear = not (table.has_title and table.delimiter == " ")
    if "?" not in roles and is_clear:
        told = outcome(text, columns=roles, header=table.has_header)
        assert told == (table.arcs, []), text
    return "refused" if arcs is None else "warned" if messages else "read"


@given(randoms)
def test_never_another_graph(random):
    for _ in range(10):
        table = Table(random)
        check(table, table.text())


def test_plain_tables_with_a_header_are_nearly_all_read_in_silence():
    random, counts = Random(0), Counter()
    while counts.total() < 400:
        table = Table(random)
        if table.plain and table.has_header:
            counts[check(table, table.text())] += 1
    assert counts["read"] > 360, counts


@given(randoms)
def test_the_columns_that_a_message_gives_are_accepted(random):
    for _ in range(10):
        table = Table(random)
        text = table.text()
        for message in outcome(text)[1]:
            for listed in re.findall(r"columns=(\[.*?\])", message):
                again = outcome(text, columns=literal_eval(listed))[1]
                assert not any(
                    re.search("roles, but|no role|no graph", x) for x in again
                )


@pytest.mark.parametrize(
    ("columns", "error", "words"),
    [
        ("from,to", TypeError, "must be a list"),
        (["source", "to"], ValueError, "Unknown role 'source'.*'from', 'to', 'mark'"),
        ([["from"], "to"], ValueError, "Unknown role"),
        (["from", None], ValueError, "one 'from' and one 'to'"),
        ([], ValueError, "one 'from' and one 'to'"),
        (["from", "to", "to_mark"], ValueError, "both 'from_mark' and 'to_mark'"),
        (["from", "to"], nxl.GraphFormatError, "2 roles, but the table has 3 columns"),
        (["from", "to", None, None], nxl.GraphFormatError, "4 roles"),
        (["from", "to", "mark"], nxl.GraphFormatError, "Line 1: '1' does not say"),
        (["from", "to", "present"], nxl.GraphFormatError, "Line 2: 'NA' does not say"),
    ],
)
def test_bad_columns(columns, error, words):
    with pytest.raises(error, match=words):
        nxl.parse_graph("a,b,1\nb,c,NA", columns=columns)


def test_columns_are_for_tables_of_edges():
    with pytest.raises(ValueError, match="goes with format='edges'"):
        nxl.parse_graph("a,b", format="matrix", columns=["from", "to"])
    with pytest.raises(nxl.GraphFormatError, match="has the format 'dot'"):
        nxl.parse_graph("digraph {\na b\n} ;", columns=["from", "to"])
