"""Running a lesson, and reading what it says."""

import io
import re
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from unittest.mock import patch

import jupytext
import matplotlib.pyplot as plt

DOCS = Path(__file__).parents[2] / "docs"
NAMES = [path.stem for path in sorted((DOCS / "examples").glob("*.py"))]


def cells_of(number, folder="examples"):
    (path,) = (DOCS / folder).glob(f"{number}_*.py")
    return jupytext.read(path, fmt="py:percent").cells


class Lesson:
    """One run of a lesson. Its variables are attributes."""

    def __init__(self, cells, seed=0):
        prose = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        code, changes = re.subn(r"(?m)^seed = 0$", f"seed = {seed}", code)
        assert changes == 1 or seed == 0
        variables = {}
        plt.close("all")
        with patch.object(plt, "show"), redirect_stdout(io.StringIO()) as printed:
            exec(code, variables)
        vars(self).update(variables)
        self.prose, self.printed = " ".join(prose.split()), printed.getvalue()
        self.pictures = len(plt.get_fignums())
        plt.close("all")

    def says(self, words):
        """Tie a check to the words that it checks, so that neither changes alone."""
        assert words in self.prose
        return True


@cache
def lesson(number):
    return Lesson(cells_of(number))
