import pytest

from planner.errors import InputError
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.limits import limit_rows, read_limits
from tests.files.reading import answered, as_bytes, overruled
from tests.files.samples import excel
from tests.studies import PAPER_800, PAPER_SEABED


def limits(data, dialogue=None):
    return read_limits(as_bytes(data), PAPER_SEABED, dialogue or Dialogue())


def one(**bounds):
    return [{"a": "Marseille", "b": "Annaba", **bounds}]


@pytest.mark.parametrize(
    "data",
    [
        "a,b,max_km\nMarseille,Annaba,1100.5\n",
        "Limits\n\nFrom;To;Max length (km);Hops;Note\nMARSEILLE;annaba;1.100,5;;urgent\n",
        'To,From,Length\nAnnaba,Marseille,"1,100.5 km"\n',
        "a,b,max_km\n,,km\nMarseille,Annaba,１１００．５\nTotal,,1100.5\n",
        "ID,src,dst,Max km\nL1,Marseille,Annaba,≤ 1100.5\n",
        "From,To,Max length (km),Path (km)\nMarseille,Annaba,1100.5,900\n",
        "km,Marseille,Annaba,Remarks\nMarseille,,1100.5,checked\nAnnaba,,,\n",
        "max_km,Marseille,Annaba\nMarseille,0,1100.5\nAnnaba,1100.5,-\n",
        ",Length in km\n,,Marseille,Annaba\n,Marseille,,1100.5\n,Annaba,1100.5,\n",
        ",km,Marseille,Annaba\n0,Marseille,,1100.5\n1,Annaba,,\n",
        "Country,km,Marseille,Annaba\nFrance,Marseille,,1100.5\nAlgeria,Annaba,,\n",
        "Marseille,Annaba,km\n,1100.5,Marseille\n1100.5,,Annaba\n",
        "Marseille,km,Annaba\n,Marseille,1100.5\n1100.5,Annaba,\n",
        "km,Annaba,Palma\nMarseille,1100.5,\n",
        excel(
            Notes=[["Read me"]],
            Sheet=[["km", "Marseille", "Annaba"], ["Marseille", None, 1100.5], ["Annaba"]],
        ),
    ],
)
def test_limits_as_a_list_or_a_matrix(data):
    assert limits(data) == one(max_km=1100.5)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Latency (ms)", "12"),
        ("One-way latency (ms)", "6"),
        ("OWD", "6"),
        ("Half RTT (ms)", "6"),
        ("Latency budget (ms each way)", "6"),
        ("RTT (ms),Jitter (ms)", "12,1"),
        ("Max RTT (µs)", "12000"),
        ("delay_us", "12000"),
        ("Round trip (s)", "0.012"),
        ("Latency (one way)", "6000 µs"),
    ],
)
def test_a_delay_is_converted_to_a_round_trip_in_ms(heading, cell):
    assert limits(f"From,To,{heading}\nMarseille,Annaba,{cell}\n") == one(max_ms=12)


def test_limits_on_a_hub_and_on_every_pair():
    assert limits("hub,max_hops\nPalma,2\n") == [{"a": "Palma", "b": None, "max_hops": 2}]
    assert limits("from,to,stretch\nall,all,1.5×\n") == [{"a": None, "b": None, "max_stretch": 1.5}]


@pytest.mark.parametrize(
    ("data", "answer", "bounds"),
    [
        (",Marseille,Annaba\nMarseille,,3\nAnnaba,,\n", "Hops", {"max_hops": 3}),
        ("a,b,max_hpos\nMarseille,Annaba,3\n", "Hops", {"max_hops": 3}),
        ("a;b;km\nMarseille;Annaba;1.100\n", "1100", {"max_km": 1100}),
        ("a,b,distance\nMarseille,Annaba,1100000\n", "metres", {"max_km": 1100}),
        ("a,b,latency\nMarseille,Annaba,4.5\n", "ms, one way", {"max_ms": 9}),
        ("a,b,latency (ticks)\nMarseille,Annaba,9000\n", "µs, round", {"max_ms": 9}),
        ("a,b,max_ms\nMarseille,Annaba,9\nAnnaba,Marseille,10\n", "mean", {"max_ms": 9.5}),
    ],
)
def test_what_the_table_leaves_open_is_asked(data, answer, bounds):
    assert answered(limits, data, answer) == one(**bounds)


def test_a_matrix_that_differs_by_direction_gets_one_question():
    data = "RTT ms,Marseille,Annaba,Palma\nMarseille,,9,7\nAnnaba,10,,8\nPalma,6,9,\n"
    assert [limit["max_ms"] for limit in answered(limits, data, "smaller")] == [9, 6, 8]


def test_the_user_can_say_which_column_is_which_and_in_what_unit():
    data = "p,q,r,s\n3,Annaba,Marseille,6\n"
    changes = ("From", "3"), ("To", "2"), ("Round trip", "4"), ("Its unit", "ms, one way")
    assert overruled(limits, data, *changes) == one(max_ms=12)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("a,b,km\nMarseile,Annaba,5\n", "Did you mean"),
        ("from,to,km\n,Annaba,5\n", "no first"),
        ("a,b,km\nMarseille,Annaba,inf\n", "finite"),
        ("a,b,km\nMarseille,Annaba,9 ms\n", "unit of length"),
        ("a,b,km\nMarseille,Annaba,1100,5\n", "more cells"),
        ("a,b,cost\nMarseille,Annaba,5\n", "No limits"),
    ],
)
def test_a_refusal_names_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        limits(data)


def test_what_is_written_reads_back():
    more = [*one(max_hops=2), {"a": "Palma", "max_ms": 9.125}, {"max_stretch": 1.5}]
    scenario = PAPER_800.changed(limits=[*PAPER_800.limits, *more])
    assert scenario.changed(limits=limits(write_csv(limit_rows(scenario)))) == scenario
