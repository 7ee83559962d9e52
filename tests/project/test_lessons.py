import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

LESSONS = {
    "1_equivalence_classes": (2, "6 DAGs in the class"),
    "2_meek_rules": (2, "20 DAGs fit"),
    "3_lexbfs_and_counting": (3, "[6, 6, 4] less [2, 2] is 12; mec_size is 12"),
    "4_one_experiment": (3, "PKA: 16 results, 336 DAGs, at most 84"),
    "5_planning_a_budget": (2, "cost 3 and orient 9 edges"),
    "6_from_data_to_the_next_experiment": (2, "All arrows are true: True"),
}
FOLDER = Path(__file__).parents[2] / "docs" / "examples"


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("*.py")), ids=lambda path: path.stem
)
def test_lesson(path, capsys, monkeypatch):
    pictures, output = LESSONS[path.stem]
    monkeypatch.setattr(plt, "show", lambda: None)
    plt.close("all")
    runpy.run_path(str(path))
    assert output in capsys.readouterr().out
    assert len(plt.get_fignums()) == pictures
    for number in plt.get_fignums():
        plt.figure(number).draw_without_rendering()
    plt.close("all")
