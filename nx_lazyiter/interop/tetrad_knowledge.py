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
_NAME = re.compile(r'"([^"]*)"|([^\s,;"]+)')
_NAME_WITH_SPACES = re.compile(r'"([^"]*)"|([^\s,"][^,"]*)')
_TIER = re.compile(r'"?([0-9]{1,9})([*-]*)"?(?:[\s,;]|$)')

_Lines = list[tuple[int, str]]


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
    header = (
        lines.pop(0)[1].lower() if lines[0][1].lower().startswith("/knowledge") else ""
    )
    reader = _Reader(_NAME_WITH_SPACES if "comma" in header else _NAME)
    main: _Lines = []
    for section, body in _sections(lines):
        if section == "addtemporal":
            main += body
        elif section == "tierstructure":
            reader.forbid_going_back(body)
        else:
            reader.read_arrows(section, body)
    tiers = reader.read_tiers(main)
    return Knowledge(reader.spell_out("require"), reader.spell_out("forbid"), tiers)


def _sections(lines: _Lines) -> list[tuple[str, _Lines]]:
    sections: list[tuple[str, _Lines]] = []
    for number, line in lines:
        word = line.strip(',;" \t').lower()
        if word in _SECTIONS or (word := word[:14].rstrip()) == "tierstructure":
            sections.append((word, []))
        elif sections:
            sections[-1][1].append((number, line))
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
        self._expansion = 0
        self._blocks: list[tuple[str, Collection[str], Collection[str]]] = []

    def spell_out(self, kind: str) -> Iterator[tuple[str, str]]:
        for section, tails, heads in self._blocks:
            if section.startswith(kind):
                arrows = product(tails, heads)
                is_one = section in _PAIRS
                yield from (a for a in arrows if is_one or a[0] != a[1] or "*" in a[0])

    def read_arrows(self, section: str, lines: _Lines) -> None:
        rows = [(number, self._names(line, number)) for number, line in lines]
        if section in _GROUPS:
            if len(rows) % 2:
                raise GraphFormatError(
                    "A group is a line of causes and then a line of effects, but the "
                    "second is missing.",
                    rows[-1][0],
                )
            for (number, tails), (_, heads) in zip(rows[::2], rows[1::2], strict=True):
                self._add(section, tails, heads, number)
            return
        for (number, names), (_, line) in zip(rows, lines, strict=True):
            if len(names) != 2:
                raise GraphFormatError(
                    f"Expected a cause and an effect, but found {show(line)}.", number
                )
            self._blocks.append((section, names[:1], names[1:]))

    def read_tiers(self, lines: _Lines) -> list[list[str]]:
        """Return the tiers in order, and forbid what their marks rule out."""
        tiers: dict[int, list[str]] = {}
        home: dict[str, int] = {}
        marks: dict[tuple[int, str], int] = {}
        for number, line in lines:
            if not (start := _TIER.match(line)):
                raise GraphFormatError(
                    "Expected a tier's number, perhaps with * or -, then its names, "
                    f"but found {show(line)}.",
                    number,
                )
            tier = int(start[1])
            marks |= {(tier, mark): number for mark in start[2]}
            for name in self._names(line[start.end() :], number):
                if name not in home:
                    home[name] = tier
                    tiers.setdefault(tier, []).append(name)
                elif home[name] != tier:
                    raise GraphFormatError(
                        f"{show(name)} is in tier {home[name]} already.", number
                    )
        for (tier, mark), number in marks.items():
            if own := tiers.get(tier):
                beyond = own if mark == "*" else [v for v in home if home[v] > tier + 1]
                self._add("forbiddengroup", own, beyond, number)
        return [tiers[tier] for tier in sorted(tiers)]

    def forbid_going_back(self, lines: _Lines) -> None:
        earlier: list[str] = []
        for tier in self.read_tiers(lines):
            self._add("forbiddengroup", tier, earlier, lines[0][0])
            earlier = earlier + tier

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
