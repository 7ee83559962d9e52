"""Fonts that can show a text as it was typed. This module imports matplotlib."""

from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams

from .._boundary.warning import warn
from ..errors import GraphWarning


def as_typed(text: str) -> dict[str, Any]:
    """Return the style that shows ``text`` with no markup and no missing characters."""
    return {"parse_math": False, "usetex": False, "family": families(text)}


def families(text: str) -> list[str]:
    """Return the user's font families, then installed ones for what they lack."""
    found = list(rcParams["font.family"])
    beyond_ascii = {c for c in text if c.isprintable() and not c.isascii()}
    for character in sorted(beyond_ascii):
        if any(_has(_file_of(family), character) for family in found):
            continue
        installed = _installed_family(character)
        if installed:
            found.append(installed)
        else:
            warn(
                "No installed font has all the characters of the labels, so some are "
                "drawn as boxes. Install one that has, such as Noto Sans CJK for "
                "Chinese, Japanese and Korean, and restart Python.",
                GraphWarning,
            )
    return found


def _file_of(family: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=[family]))


def _has(path: str, character: str) -> bool:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # a file that matplotlib cannot open
        return False
    if not font.scalable:
        return False

    # Apple's "last resort" font has a box for every character.
    if "lastresort" in font.family_name.replace(" ", "").lower():
        return False
    return font.get_char_index(ord(character)) != 0


@cache
def _installed_family(character: str) -> str | None:
    """Ask the system, since matplotlib's own list misses fonts installed after it."""
    for path in sorted(font_manager.findSystemFonts()):
        if _has(path, character):
            listed = font_manager.fontManager.ttflist
            if all(font.fname != path for font in listed):
                font_manager.fontManager.addfont(path)
            return font_manager.get_font(path).family_name
    return None
