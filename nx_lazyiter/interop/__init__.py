"""Other tools' matrices and files, and the networkx backend."""

from .causallearn import from_causallearn
from .dagitty import parse_dagitty, read_dagitty, write_dagitty
from .dot import write_dot
from .graphs import parse_graph, read_graph
from .matrices import from_adjacency, to_adjacency
from .tetrad import parse_tetrad, read_tetrad, write_tetrad
from .tetrad_knowledge import parse_knowledge, read_knowledge

__all__ = [
    "from_adjacency",
    "from_causallearn",
    "parse_dagitty",
    "parse_graph",
    "parse_knowledge",
    "parse_tetrad",
    "read_dagitty",
    "read_graph",
    "read_knowledge",
    "read_tetrad",
    "to_adjacency",
    "write_dagitty",
    "write_dot",
    "write_tetrad",
]
