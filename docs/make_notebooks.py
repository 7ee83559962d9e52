"""Write the course as notebooks: python docs/make_notebooks.py [folder]."""

import shutil
import sys
from pathlib import Path

import jupytext

DOCS = Path(__file__).resolve().parent
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def write_notebooks(folder: Path) -> None:
    """Write the lessons and the solutions, each as a folder and as a zip file."""
    for source, name in ("examples", "lessons"), ("solutions", "solutions"):
        (folder / name).mkdir(parents=True, exist_ok=True)
        for script in sorted((DOCS / source).glob("*.py")):
            notebook = jupytext.read(script, fmt="py:percent")
            notebook.metadata = {"kernelspec": KERNEL}
            jupytext.write(notebook, folder / name / f"{script.stem}.ipynb")
        shutil.make_archive(str(folder / name), "zip", folder, name)


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else DOCS.parent / "build" / "notebooks"
    write_notebooks(target)
    print(f"The notebooks are in {target}")
