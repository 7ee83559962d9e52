"""The benchmark says which data it lacks. No job is run here."""

import ast
from pathlib import Path

import pytest

from benchmarks import data
from benchmarks.__main__ import MODULE_OF_JOB, main


@pytest.fixture(autouse=True)
def _no_folder(monkeypatch):
    monkeypatch.setenv("NXL_DATA", "")


def test_a_skipped_job_says_why(tmp_path, capsys):
    main(["growth"])
    assert "needs the data networks and genes, and no --data" in capsys.readouterr().out
    main(["--data", str(tmp_path), "count"])
    assert f"{tmp_path} has no chordal/*.gr.gz" in capsys.readouterr().out


def test_a_job_runs_once_its_files_are_there(tmp_path, monkeypatch):
    monkeypatch.setenv("NXL_DATA", str(tmp_path))
    assert data.reason_to_skip("passive") is None
    (tmp_path / "networks").mkdir()
    (tmp_path / "networks" / "asia.json").touch()
    assert data.reason_to_skip("networks") is None
    assert "genes/ecoli.json.gz" in data.reason_to_skip("growth")


def test_every_job_that_is_named_exists(capsys):
    main(["--sources"])
    assert capsys.readouterr().out.count("Published: ") == len(data.SOURCES)
    for source in data.SOURCES:
        assert set(data.jobs_that_need(source)) <= set(MODULE_OF_JOB)
    for job, module in MODULE_OF_JOB.items():
        text = Path(data.__file__).with_stem(module).read_text(encoding="utf-8")
        assert job in [getattr(node, "name", "") for node in ast.parse(text).body]
