"""Edge attributes in which other tools say which way an edge points.

Only arcs are read from a graph: one for an arrow, and two for an undirected edge. So an
attribute that contradicts its arcs must not pass in silence. It counts only if both its
key and its value are about direction, which leaves ``style="--"`` and ``type="+"``
alone.
"""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain
from numbers import Real
from typing import Any, Literal

import networkx as nx
import numpy as np

from ..errors import GraphWarning
from .mark_words import (
    ARROWHEADS,
    FLAGS,
    HYPHENS,
    KIND_KEYS,
    MARK_KEYS,
    end_mark,
    gist_of_key,
    mark_of,
    mark_under,
)
from .messages import show
from .warning import warn

_Meaning = Literal["arrow", "line", "other"]  # what an attribute makes of its arc

# What an attribute is about, and a pattern for the keys of such attributes.
_END = "(?:endpoint|mark|arrow|arrowshape)"
_SUBJECTS = {
    "mark": "|".join(MARK_KEYS),
    "directed": "(?:is)?(?:directed|oriented)(?:edge)?",
    "undirected": "(?:is)?(?:undirected|unoriented)(?:edge)?",
    "bidirected": "(?:is)?bidirected(?:edge)?",
    "arrowhead": "arrowhead",
    "tail": f"(?:source|from|tail){_END}|endpoint1",
    "head": f"(?:target|to|head){_END}|endpoint2",
}
_MARK_IF_FLAG = {
    ("directed", True): "->",
    ("directed", False): "--",
    ("undirected", True): "--",
    ("undirected", False): "->",
    ("bidirected", True): "<->",
}
# A plain tail is left out, because arrows and undirected edges both have one.
_MARK_IF_END = {
    ("tail", ">"): "<-",
    ("tail", "o"): "o->",
    ("head", ""): "--",
    ("head", ">"): "->",
    ("head", "o"): "--o",
}
_MEANING_OF_MARK: dict[str, _Meaning] = {"->": "arrow", "--": "line"}


@lru_cache(maxsize=1024)
def _subject(key: Hashable) -> str | None:
    """Return what the attributes with this key are about, however it is spelt."""
    for subject, pattern in _SUBJECTS.items():
        if re.fullmatch(pattern, gist_of_key(key)):
            return subject
    return None


@lru_cache(maxsize=1024)
def _mark(key: Hashable, word: str) -> str | None:
    """Return the mark that an attribute gives its edge, if it gives one."""
    subject = _subject(key)
    if subject is None:
        return None
    if subject == "mark":
        if gist_of_key(key) == "arrow" and word == "false":
            return "--"
        return mark_under(key, word)
    if subject == "arrowhead":
        return ARROWHEADS.get(word)
    if subject in ("tail", "head"):
        end = "" if word == "none" else end_mark(word)  # "none" is a drawing's tail
        return None if end is None else _MARK_IF_END.get((subject, end))
    if word in FLAGS:
        return _MARK_IF_FLAG.get((subject, FLAGS[word]))
    return None


def is_about_direction(key: Hashable) -> bool:
    """Tell whether an attribute with this key may say which way its edge points."""
    return _subject(key) is not None


def mark_given(key: Hashable, value: Any) -> str | None:
    """Return the mark, such as "--", that an attribute gives to its edge, if any."""
    return _mark(key, _word(value))


def may_hold_marks(data: Iterable[Mapping[Any, Any]]) -> bool:
    """Tell quickly whether any of these edges has an attribute with such a key."""
    keys = set(chain.from_iterable(filter(None, data)))
    return "marks" in keys or any(map(_subject, keys))


class Marks:
    """Reads the attributes of one graph's edges.

    A lone "-" is an undirected edge unless some edge has "+" under the same key. Under
    a key such as ``type``, it is one only if some edge has a mark such as "->" there.
    """

    def __init__(self, G: Any) -> None:
        self._G = G
        words_under = dict[Hashable, set[str]]()
        for _, _, data in G.edges(data=True):
            for key in filter(_subject, data):
                words_under.setdefault(key, set()).add(_word(data[key]))
        self._keys_of_signs = {
            key for key, words in words_under.items() if _are_signs(key, words)
        }

    def check(self) -> None:
        """Refuse a graph in which an attribute of an edge overrules its arcs."""
        G = self._G
        doubts = []
        for u, v, data in G.edges(data=True):
            marks = data.get("marks")  # pgmpy keeps a mark for each end in here
            if isinstance(marks, Mapping) and u in marks and v in marks:
                raise _refusal(u, v, "marks", marks)
            if G.is_directed() and not G.has_edge(v, u):
                for key in self._denying("arrow", data):
                    raise _refusal(u, v, key, data[key])
            elif not G.is_directed():
                for key in self._denying("line", data):
                    if key in ("dir", "edge_type"):
                        raise _refusal(u, v, key, data[key])
                    doubts.append((u, v, key, data[key]))

        # An nx.Graph may be the skeleton of a directed graph, taken on purpose.
        if doubts:
            u, v, key, value = doubts[0]
            warn(
                f"The edge between {show(u)} and {show(v)} has {key}={show(value)}, "
                "but every edge of an nx.Graph is read as undirected. List the edges "
                "in from_edges(directed, undirected), or delete that attribute.",
                GraphWarning,
            )

    def drop_from(self, data: dict[Any, Any], meaning: _Meaning) -> dict[Any, Any]:
        """Remove from a new arrow or line what contradicts it, and return that."""
        keys = list(self._denying(meaning, data))

        # The marks of the two ends make sense only together.
        ends = "tail", "head"
        if any(_subject(key) in ends for key in keys):
            keys += [key for key in data if _subject(key) in ends]
        return {key: data.pop(key) for key in dict.fromkeys(keys)}

    def drop_from_arrows(self) -> list[str]:
        """Do the same for every arrow of the graph, and name what went."""
        dropped = []
        for u, v, data in self._G.edges(data=True):
            if self._G.has_edge(v, u):
                continue
            for key, value in self.drop_from(data, "arrow").items():
                dropped.append(f"{key}={show(value)} on {show(u)} -> {show(v)}")
        return dropped

    def _denying(self, meaning: _Meaning, data: Mapping[Any, Any]) -> Iterator[Any]:
        """Yield the key of each attribute by which the edge is something else."""
        for key in filter(_subject, data):
            word = _word(data[key])
            if word in HYPHENS and key in self._keys_of_signs:
                continue
            mark = _mark(key, word)
            if mark is not None and _MEANING_OF_MARK.get(mark, "other") != meaning:
                yield key


def _are_signs(key: Hashable, words: set[str]) -> bool:
    """Tell whether a hyphen among these words is the sign of an effect."""
    if "+" in words:
        return True
    has_arrows = any(mark_of(word) == "->" for word in words)
    return str(key).lower() in KIND_KEYS and not has_arrows


def _word(value: Any) -> str:
    """Return the value of an attribute as a word in lower case."""
    if isinstance(value, Real | np.bool_):
        if value == 1:
            return "true"
        return "false" if value == 0 else ""
    text = value if isinstance(value, str) else getattr(value, "name", "")  # an enum
    word = str(text).strip('" ').lower().removeprefix("endpoint.")
    return {"1": "true", "0": "false"}.get(word, word)


def _refusal(u: Any, v: Any, key: Any, value: Any) -> Exception:
    return nx.NetworkXNotImplemented(
        f"not implemented for the edge between {show(u)} and {show(v)}, whose "
        f"direction is in its attribute {key}={show(value)}. Only arcs are read here: "
        "one for an arrow, two for an undirected edge. If the graph came from a file, "
        "open that with read_graph(path). Otherwise list the edges in "
        "from_edges(directed, undirected), or delete the attribute if it is not about "
        "direction."
    )
