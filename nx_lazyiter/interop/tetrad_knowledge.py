"""Tetrad's knowledge files."""

import re
from collections.abc import Collection, Iterator
from itertools import product

from .._boundary.messages import show
from ..errors import GraphFormatError
from ..knowledge.record import Knowledge
from ._text.files import MAX_EXPANSION, File, clean, numbered_lines, read_text

__all__ = ["parse_knowledge", "read_knowledge"]

_ORDERS = ("addtemporal", "tierstructure")
_PAIRS = ("forbiddirect", "requiredirect")
_GROUPS = ("forbiddengroup", "requiredgroup")
_SECTIONS = _ORDERS + _PAIRS + _GROUPS
# A name in quotes, or one up to the next space, "," or ";". Each kind has its group.
_NAME = re.compile(r'"([^"]*)"|([^\s,;"]+)')
# The same where only commas part the names, as in: blood pressure,age
_NAME_WITH_SPACES = re.compile(r'"([^"]*)"|([^\s,"][^,"]*)')
# The one heading that other words may follow, as in "tierstructure second".
_TIER_STRUCTURE = re.compile(r"tierstructure(?!\S)")
# The "2* " of "2* age sex", perhaps in quotes. The groups are the tier and its marks.
_TIER = re.compile(r'"?([0-9]{1,9})([*-]*)"?(?:[\s,;]|$)')

_Lines = list[tuple[int, str]]  # each with its number


def parse_knowledge(text: str) -> Knowledge:
    r"""Read prior knowledge from a string in Tetrad's format.

    Parameters
    ----------
    text : str
        Any of the sections ``addtemporal``, ``tierstructure``, ``forbiddirect``,
        ``requiredirect``, ``forbiddengroup`` and ``requiredgroup``.

    Returns
    -------
    Knowledge
        The knowledge. Its tiers are the non-empty tiers of the ``addtemporal`` section.
        Groups and ``tierstructure`` sections are expanded into required or forbidden
        arrows. The marks on a tier are expanded too: ``*`` forbids arrows within the
        tier, and ``-`` forbids arrows from the tier to any tier after the next one.

    Raises
    ------
    GraphFormatError
        If the text has a syntax error or puts a name in two tiers. The message gives
        the line number. Also if the text has more than 50 million characters, or if its
        groups and tiers expand to more than a million arrows.

    See Also
    --------
    read_knowledge, add_knowledge

    Notes
    -----
    A line of tiers has the number of a tier, followed by its nodes. A line of
    ``forbiddirect`` or ``requiredirect`` has a cause and its effect. The lines of a
    group come in pairs, with the causes first.

    The sections may come in any order and any letter case. Names are separated by
    spaces, commas or semicolons, or only by commas if the first line is ``/knowledge
    comma``, and may be in double quotes. A line that begins with ``//`` or ``#`` is a
    comment. Tetrad replaces the spaces in a name with full stops, so ``"heart rate"``
    also refers to the node ``heart.rate``.

    An arrow that is both required and forbidden is an error here, although in Tetrad a
    line of ``requiredirect`` cancels an earlier one of ``forbiddirect``.

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> K = nxl.parse_knowledge("addtemporal\n1 age\n2 pulse\nrequiredirect\nage pulse")
    >>> K.tiers, K.required
    ((frozenset({'age'}), frozenset({'pulse'})), frozenset({('age', 'pulse')}))
    """
    lines = [
        (number, line)
        for number, line in numbered_lines(clean(text))
        if line.strip(",; \t") and not line.startswith(("//", "#"))
    ]
    if not lines:
        raise GraphFormatError("The text is empty, so it is not a knowledge file.")

    # A first line such as "/knowledge comma" may say what parts the names.
    name = _NAME
    _, first = lines[0]
    if first.lower().startswith("/knowledge"):
        del lines[0]
        if "comma" in first.lower():
            name = _NAME_WITH_SPACES

    reader = _Reader(name)
    temporal: _Lines = []  # all addtemporal sections are read as one
    for section, body in _sections(lines):
        if section == "addtemporal":
            temporal += body
        elif section == "tierstructure":
            reader.forbid_going_back(body)
        else:
            reader.read_arrows(section, body)
    tiers = reader.read_tiers(temporal)
    required = reader.spell_out("require")
    forbidden = reader.spell_out("forbid")
    return Knowledge(required, forbidden, tiers)


def _sections(lines: _Lines) -> list[tuple[str, _Lines]]:
    sections: list[tuple[str, _Lines]] = []
    for number, line in lines:
        word = line.strip(',;" \t').lower()
        if _TIER_STRUCTURE.match(word):
            word = "tierstructure"
        if word in _SECTIONS:
            sections.append((word, []))
        elif sections:
            _, body = sections[-1]
            body.append((number, line))
        else:
            raise GraphFormatError(
                f"Expected one of {', '.join(_SECTIONS)}, but found {show(line)}.",
                number,
            )
    return sections


class _Reader:
    """Collects blocks of arrows, which are counted before any is spelt out."""

    def __init__(self, name: re.Pattern[str]) -> None:
        self._name = name
        self._expansion = 0  # the arrows that groups and tiers stand for

        # Each block has its section, some tails and some heads. It stands for an arrow
        # from each of those tails to each of those heads.
        self._blocks: list[tuple[str, Collection[str], Collection[str]]] = []

    def spell_out(self, kind: str) -> Iterator[tuple[str, str]]:
        """Yield the arrows of the sections whose names begin with ``kind``."""
        for section, tails, heads in self._blocks:
            if not section.startswith(kind):
                continue
            for tail, head in product(tails, heads):
                # A group gives no arrow from a node to itself. But a name with the
                # wildcard "*" may stand for several nodes.
                if section in _PAIRS or tail != head or "*" in tail:
                    yield tail, head

    def read_arrows(self, section: str, lines: _Lines) -> None:
        rows = [(number, self._names(line, number)) for number, line in lines]
        if section in _GROUPS:
            self._read_groups(section, rows)
            return
        for (number, names), (_, line) in zip(rows, lines, strict=True):
            if len(names) != 2:
                raise GraphFormatError(
                    f"Expected a cause and an effect, but found {show(line)}.", number
                )
            cause, effect = names
            self._blocks.append((section, [cause], [effect]))

    def _read_groups(self, section: str, rows: list[tuple[int, list[str]]]) -> None:
        if len(rows) % 2:
            last_number, _ = rows[-1]
            raise GraphFormatError(
                "A group is a line of causes and then a line of effects, but the "
                "second is missing.",
                last_number,
            )
        causes = rows[::2]
        effects = rows[1::2]
        for (number, tails), (_, heads) in zip(causes, effects, strict=True):
            self._add(section, tails, heads, number)

    def read_tiers(self, lines: _Lines) -> list[list[str]]:
        """Return the tiers in order, and forbid what their marks rule out."""
        tiers: dict[int, list[str]] = {}
        home: dict[str, int] = {}  # the tier of each name
        marks: dict[tuple[int, str], int] = {}  # the line of each tier's "*" or "-"
        for number, line in lines:
            start = _TIER.match(line)
            if not start:
                raise GraphFormatError(
                    "Expected a tier's number, perhaps with * or -, then its names, "
                    f"but found {show(line)}.",
                    number,
                )
            tier = int(start[1])
            for mark in start[2]:
                marks[tier, mark] = number
            for name in self._names(line[start.end() :], number):
                if name not in home:
                    home[name] = tier
                    tiers.setdefault(tier, []).append(name)
                elif home[name] != tier:
                    raise GraphFormatError(
                        f"{show(name)} is in tier {home[name]} already.", number
                    )

        # "*" forbids arrows within a tier, and "-" those that skip the next tier.
        for (tier, mark), number in marks.items():
            if tier not in tiers:
                continue
            if mark == "*":
                heads = tiers[tier]
            else:
                heads = [v for v in home if home[v] > tier + 1]
            self._add("forbiddengroup", tiers[tier], heads, number)
        return [tiers[tier] for tier in sorted(tiers)]

    def forbid_going_back(self, lines: _Lines) -> None:
        earlier: list[str] = []
        for tier in self.read_tiers(lines):
            first_number, _ = lines[0]
            self._add("forbiddengroup", tier, earlier, first_number)
            earlier = earlier + tier  # a new list, since the block keeps the old one

    def _add(self, section: str, tails: list[str], heads: list[str], line: int) -> None:
        self._expansion += len(tails) * len(heads)
        if self._expansion > MAX_EXPANSION:
            raise GraphFormatError(
                f"Tiers and groups expand past the limit of {MAX_EXPANSION:,} arrows.",
                line,
            )
        self._blocks.append((section, tails, heads))

    def _names(self, line: str, number: int) -> list[str]:
        if line.count('"') % 2:
            raise GraphFormatError("A quote is never closed.", number)
        # A name fills one of the pattern's two groups, and the other is empty.
        names = (quoted or plain.strip() for quoted, plain in self._name.findall(line))
        return list(filter(None, names))


def read_knowledge(path: File, *, encoding: str | None = None) -> Knowledge:
    r"""Read prior knowledge from a file in Tetrad's format.

    Parameters
    ----------
    path : path or open file
        The file, of at most 50 MB.
    encoding : str, optional
        The text encoding. UTF-8, UTF-16 and UTF-32 are detected automatically, so this
        is needed only for an older encoding such as ``"cp1252"``.

    Returns
    -------
    Knowledge
        The knowledge, as described in `parse_knowledge`.

    Raises
    ------
    GraphFormatError
        As in `parse_knowledge`, and if the bytes cannot be decoded.

    See Also
    --------
    parse_knowledge, add_knowledge

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> from io import BytesIO
    >>> nxl.read_knowledge(BytesIO(b"/knowledge\r\nforbiddirect\r\nb a")).forbidden
    frozenset({('b', 'a')})
    """
    return parse_knowledge(read_text(path, encoding))
