"""Whether the nodes of a file are named by their identifiers or by their labels."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from ..._boundary.messages import show
from ..._boundary.numbered import Node
from ..._boundary.warning import warn
from ...errors import GraphWarning
from .._text.grid import number

_Nodes = Mapping[Node, dict[str, Any]]  # the attributes of each identifier
_Names = dict[Node, Node]  # the name of each identifier

# The identifiers that igraph, Gephi and yEd make up, such as 0, 0.0, n0 and n0::n1.
_SERIAL_NUMBER = re.compile(r"\d++\.0++|n?\d++(?:::n\d++)*+")


def choose_names(nodes: _Nodes, is_gml: bool = False) -> _Names:
    """Name each node by its identifier or, if those are serial numbers, by its label.

    Labels are used only if they differ. They are passed over if they are numbers too,
    except in GML, where networkx keeps the names in them. A node that is renamed keeps
    its identifier as an attribute.
    """
    names = None
    if is_gml or _are_serial_numbers(nodes):
        names = _names_from(nodes, "label", may_be_numbers=is_gml)
        if names is None:
            names = _names_from(nodes, "name", may_be_numbers=False)

    if names is None:
        are_distinct = len(set(map(str, nodes))) == len(nodes)
        names = {v: str(v) if are_distinct else v for v in nodes}
    elif not is_gml:
        for v, data in nodes.items():
            data.setdefault("id", v)
    warn_of_unused_labels(nodes, names)
    return names


def warn_of_unused_labels(nodes: _Nodes, names: _Names) -> None:
    """Warn if the program that saved the file shows a node under another name."""
    key = "label"
    texts = _texts(nodes, key)
    if not texts:  # a name stands in for a label, if the nodes are only numbered
        key = "name"
        texts = _texts(nodes, key)
        if texts and not _are_serial_numbers(names.values()):
            return
    unused = [v for v, text in texts.items() if text != str(names[v])]
    if not unused:
        return

    spelt = key if key in nodes[unused[0]] else key.title()
    shown = {texts.get(v, str(names[v])) for v in nodes}
    if len(shown) < len(nodes):
        advice = f"Their {key}s cannot be used, because two nodes would get one name."
    else:
        advice = (
            f"To use the {key}s, call nx.relabel_nodes(G, {{v: x for v, x in "
            f"G.nodes(data={spelt!r}) if x not in (None, '')}})."
        )
    v = unused[0]
    warn(
        f"The nodes are not named by their {key}s, so the one with the {key} "
        f"{show(texts[v])} is called {show(names[v])}. {advice} To keep the names "
        f"as they are, delete or rename the attribute {spelt!r} in the file.",
        GraphWarning,
    )


def _are_serial_numbers(nodes: Iterable[Node]) -> bool:
    return all(_SERIAL_NUMBER.fullmatch(str(v)) for v in nodes)


def _texts(nodes: _Nodes, key: str) -> dict[Node, str]:
    """Return the attribute of each node that has it, if it could serve as a name."""
    texts = {}
    capitalised = key.title()  # Gephi's tables have "Label"
    for v, data in nodes.items():
        value = data.get(key, data.get(capitalised))
        if value is not None and isinstance(value, str | Real) and value != "":
            texts[v] = str(value)
    return texts


def _names_from(nodes: _Nodes, key: str, may_be_numbers: bool) -> _Names | None:
    """Return the names that an attribute gives, or None if they cannot be used."""
    texts = _texts(nodes, key)
    words = [text for v, text in texts.items() if number(text) is None and text != v]
    if not texts or not (words or may_be_numbers):
        return None
    names = {v: texts.get(v, str(v)) for v in nodes}
    if len(set(names.values())) < len(names):
        return None
    return names
