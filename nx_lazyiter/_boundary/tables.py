"""Small tables, for a terminal and for a notebook."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple


class CaptionedRows(NamedTuple):
    """A sentence, and the rows that bear it out."""

    sentence: str
    titles: Sequence[str]
    rows: Sequence[Sequence[str]]
    sides: str  # for each column, "<" to align it on the left or ">" on the right


def as_text_tables(tables: list[CaptionedRows]) -> str:
    """Line the columns up with spaces. A table with no rows is its sentence alone."""
    blocks = []
    for sentence, titles, rows, sides in tables:
        blocks.append(sentence)
        if not rows:
            continue
        widths = [max(map(len, column)) for column in zip(titles, *rows, strict=True)]
        lines = []
        for row in titles, *rows:
            cells = zip(row, sides, widths, strict=True)
            padded = [f"{cell:{side}{width}}" for cell, side, width in cells]
            lines.append("  ".join(padded).rstrip())
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def as_html_tables(tables: list[CaptionedRows]) -> str:
    """Write the same as HTML, in which no name is taken as markup or as mathematics."""

    def row(tag: str, cells: Sequence[str], sides: str) -> str:
        aligned = ("left" if side == "<" else "right" for side in sides)
        parts = (
            f'<{tag} style="text-align: {side}">{_as_text(cell)}</{tag}>'
            for cell, side in zip(cells, aligned, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>"

    blocks = []
    for sentence, titles, rows, sides in tables:
        blocks.append(f"<p>{_as_text(sentence)}</p>")
        if rows:
            head = row("th", titles, sides)
            body = "".join(row("td", cells, sides) for cells in rows)
            blocks.append(
                f'<table class="dataframe"><thead>{head}</thead>'
                f"<tbody>{body}</tbody></table>"
            )
    return f"<div>{''.join(blocks)}</div>"


def _as_text(text: str) -> str:
    """Escape some text. Notebooks look for mathematics in every tag but code."""
    is_risky = "$" in text or "\\" in text
    return f"<code>{escape(text)}</code>" if is_risky else escape(text)
