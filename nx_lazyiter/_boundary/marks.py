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
from .messages import show
from .warning import warn

_Meaning = Literal["arrow", "line", "other"]


def _words(arrow: str, line: str, other: str) -> dict[str, _Meaning]:
    """Map each word to what it makes of an arc: an arrow, a line, or neither."""
    meanings: tuple[_Meaning, ...] = "arrow", "line", "other"
    pairs = zip(meanings, (arrow, line, other), strict=True)
    return {word: meaning for meaning, words in pairs for word in words.split()}


_MARKS = _words(
    "-> --> → directed forward",
    "- -- --- undirected mutual",
    "<- <-- ← <> <-> ↔ bidirected bidirectional "
    "o-o o-> <-o o-- --o oo o> <o @-@ @-> <-@",
)
_DIRECTIONS = _MARKS | _words("", "none", "both back backward reverse reversed")
_AT_TAIL = _words("", "", "arrow > < circle o")
_AT_HEAD = _words("arrow >", "line tail none -", "circle o")
_END = "(?:endpoint|mark|arrow|arrowshape)"
_KEYS = {
    "edgetype|mark|type|kind|relation|interaction": _MARKS,
    "dir|direction|orientation": _DIRECTIONS,
    "arrow": _DIRECTIONS | _words("", "false", ""),
    "(?:is)?(?:directed|oriented)(?:edge)?": _words("true yes", "false no", ""),
    "(?:is)?(?:undirected|unoriented)(?:edge)?": _words("false no", "true yes", ""),
    "(?:is)?bidirected(?:edge)?": _words("", "", "true yes"),
    "arrowhead": _words("", "none", "odot"),
    f"(?:source|from|tail){_END}|endpoint1": _AT_TAIL,
    f"(?:target|to|head){_END}|endpoint2": _AT_HEAD,
}
# Under these keys a lone "-" is more often the sign of an effect.
_KINDS = "type", "kind", "relation", "interaction"


@lru_cache(maxsize=1024)
def _vocabulary(key: Hashable) -> Mapping[str, _Meaning]:
    """Return the words that speak of direction under a key, however it is spelt."""
    gist = re.sub(r"[\W_]", "", key.lower()) if isinstance(key, str) else ""
    return next((words for k, words in _KEYS.items() if re.fullmatch(k, gist)), {})


def is_about_direction(key: Hashable) -> bool:
    """Tell whether an attribute with this key may say which way its edge points."""
    return bool(_vocabulary(key))


def may_hold_marks(data: Iterable[Mapping[Any, Any]]) -> bool:
    """Tell quickly whether any of these edges has an attribute with such a key."""
    keys = set(chain.from_iterable(filter(None, data)))
    return "marks" in keys or any(map(_vocabulary, keys))


class Marks:
    """Reads the attributes of one graph's edges.

    A lone "-" is an undirected edge unless some edge has "+" under the same key. Under
    a key such as ``type``, it is one only if some edge has a mark such as "->" there.
    """

    def __init__(self, G: Any) -> None:
        self._G = G
        seen = dict[Hashable, set[str]]()
        for *_, data in G.edges(data=True):
            for key in filter(_vocabulary, data):
                seen.setdefault(key, set()).add(_word(data[key]))
        self._signed = {
            key
            for key, words in seen.items()
            if "+" in words
            or (str(key).lower() in _KINDS and words.isdisjoint(("->", "-->", "→")))
        }

    def check(self) -> None:
        """Refuse a graph in which an attribute of an edge overrules its arcs."""
        G = self._G
        doubt = None
        for u, v, data in G.edges(data=True):
            marks = data.get("marks")
            if isinstance(marks, Mapping) and u in marks and v in marks:
                raise _refusal(u, v, "marks", marks)
            if G.is_directed() and not G.has_edge(v, u):
                for key in self._denying("arrow", data):
                    raise _refusal(u, v, key, data[key])
            elif not G.is_directed():
                for key in self._denying("line", data):
                    if key in ("dir", "edge_type"):
                        raise _refusal(u, v, key, data[key])
                    doubt = doubt or (u, v, key, data[key])
        if doubt:  # it may be the skeleton of a directed graph, taken on purpose
            u, v, key, value = doubt
            warn(
                f"The edge between {show(u)} and {show(v)} has {key}={show(value)}, "
                "but every edge of an nx.Graph is read as undirected. List the edges "
                "in from_edges(directed, undirected), or delete that attribute.",
                GraphWarning,
            )

    def drop_from(self, data: dict[Any, Any], meaning: _Meaning) -> dict[Any, Any]:
        """Remove from a new arrow or line what contradicts it, and return that."""
        keys = list(self._denying(meaning, data))
        ends = (_AT_TAIL, _AT_HEAD)
        if any(_vocabulary(key) in ends for key in keys):  # the two ends go together
            keys += [key for key in data if _vocabulary(key) in ends]
        return {key: data.pop(key) for key in dict.fromkeys(keys)}

    def drop_from_arrows(self) -> list[str]:
        """Do the same for every arrow of the graph, and name what went."""
        return [
            f"{key}={show(value)} on {show(u)} -> {show(v)}"
            for u, v, data in self._G.edges(data=True)
            if not self._G.has_edge(v, u)
            for key, value in self.drop_from(data, "arrow").items()
        ]

    def _denying(self, meaning: _Meaning, data: Mapping[Any, Any]) -> Iterator[Any]:
        for key in filter(_vocabulary, data):
            word = _word(data[key])
            is_sign = word == "-" and key in self._signed
            if not is_sign and _vocabulary(key).get(word, meaning) != meaning:
                yield key


def _word(value: Any) -> str:
    if isinstance(value, Real | np.bool_):
        return "true" if value == 1 else "false" if value == 0 else ""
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
