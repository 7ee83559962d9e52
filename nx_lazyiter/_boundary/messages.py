"""How messages and notebooks quote nodes and numbers."""

from collections.abc import Hashable, Iterable
from decimal import MAX_EMAX, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from html import escape
from numbers import Integral, Rational, Real
from typing import Any


def rounded(value: Any, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """Write a number of any size with so many significant digits."""
    value = Fraction(value) if isinstance(value, float) else value
    top = Decimal(int(value.numerator))
    bottom = Decimal(int(value.denominator))
    context = Context(prec=digits, rounding=rounding, Emax=MAX_EMAX)
    return f"{context.divide(top, bottom):g}"


def show(value: object) -> str:
    """Return ``repr(value)``, cut short if it is a huge number or string."""
    if isinstance(value, int | Fraction):
        # Python refuses to print an integer of some thousands of digits.
        largest = int(max(abs(value.numerator), value.denominator))
        if largest.bit_length() > 2000:
            return f"<about {rounded(value, digits=7)}>"
    if isinstance(value, str) and len(value) > 200:
        return f"{value[:200]!r}..."
    return repr(value)


def show_all(nodes: Iterable[Hashable]) -> str:
    """Name the nodes, or the first twenty of many."""
    nodes = list(nodes)
    text = ", ".join(map(show, nodes[:20]))
    if len(nodes) > 20:
        text += f" and {len(nodes) - 20:,} more"
    return text


def brief(value: Any) -> str:
    """Write a score in a few digits, for a picture or a sentence."""
    number: Any = value
    if isinstance(value, Rational) and abs(number) >= 10**9:
        return rounded(value, 3)
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    return f"{float(value):.3g}" if abs(number) < 100 else f"{float(value):.0f}"


def with_decimals(amount: Fraction, rounding: str = ROUND_HALF_EVEN) -> str:
    """Write a cost with all its whole digits, or with four digits if it is small."""
    if amount >= 10**15 or 0 < amount < 10**-4:
        return rounded(amount, 4, rounding)
    digits = 4
    if amount >= 100:
        digits = len(str(int(amount))) + 2
    number = Decimal(rounded(amount, digits, rounding))
    return f"{number.normalize(Context(prec=digits)):,f}"  # without trailing zeros


def percent(share: Any) -> str:
    """Write a chance. Only what is certain shows as 100%, or as 0%."""
    text = f"{float(share):.0%}"
    if text == "100%" and share != 1:
        return ">99%"
    if text == "0%" and share != 0:
        return "<1%"
    return text


def as_html(words: str) -> str:
    """Return a sentence for a notebook, in which no name is taken as markup."""
    return f'<pre style="white-space: pre-wrap">{escape(words)}</pre>'
