import json

import pytest

from planner.cli import main
from planner.files.read.zones import write_zones
from planner.files.scenarios import read_scenario
from planner.scenario.new_study import new_study
from tests.files.samples import ROWS, table


@pytest.fixture
def run(tmp_path, capsys):
    """Run the command. An argument in bytes is saved as a file, and its path is passed."""

    def run(*arguments):
        words = list(arguments)
        for at, word in enumerate(words):
            if isinstance(word, bytes):
                (tmp_path / str(at)).write_bytes(word)
                words[at] = str(tmp_path / str(at))
        return main(words), *capsys.readouterr()

    return run


def test_with_no_files_it_prints_the_new_study(run):
    status, printed, _ = run("scenario")
    assert status == 0
    assert read_scenario(printed.encode()) == new_study()


def test_every_kind_of_file_is_read_into_the_given_scenario(run):
    status, printed, notes = run(
        *("scenario", b'{"name": "Given", "landings": []}'),
        *("--limits", b"from,to,one-way ms\nMarseille,Oran,6"),
        *("--links", b"from,to,nm\nMarseille,Oran,600"),
        *("--landings", table().encode()),
        *("--zones", write_zones([])),
    )
    scenario = json.loads(printed)
    assert (status, scenario["name"], scenario["routing"]) == (0, "Given", "table")
    assert [each["name"] for each in scenario["landings"]] == [*(row[0] for row in ROWS), "Oran"]
    assert scenario["links"] == [{"a": "Marseille", "b": "Oran", "length_km": 1111.2}]
    assert scenario["limits"] == [{"a": "Marseille", "b": "Oran", "max_ms": 12}]
    assert len(scenario["zones"]) == 1
    assert "nautical miles" in notes


def test_a_question_is_exit_2_with_the_way_to_answer_it(run):
    status, printed, said = run("landings", b"Tripoli")
    assert (status, printed) == (2, "")
    assert "--answer 2   Tripoli, Lebanon" in said
    assert run("landings", b"Tripoli", "--answer", "2")[1].startswith("name,lat,lon\nTripoli,34.")


def test_an_answer_that_fits_no_question_is_refused(run):
    assert "not one of the answers" in run("landings", b"Tripoli", "--answer", "99")[2]
    assert "No question" in run("landings", b"Marseille", "--answer", "1")[2]
