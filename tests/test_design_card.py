"""Landfall is built on seven packages. Each must be required, and must do its work."""

import importlib

import pytest

import planner
from planner.files.read.seabed import read_seabed
from planner.study.plan import Plan
from planner.support.job_control import JobControl
from planner.trees.paper_model import solve_model
from planner.trees.to_arrays import arrays_of
from tests.studies import PAPER_800, PAPER_SEABED
from tests.test_installation import requirements
from tests.ui.app import App

PACKAGES = {"streamlit", "pydeck", "numpy", "scikit-fmm", "pulp", "pandas", "xarray"}


@pytest.fixture
def calls(monkeypatch):
    """Return a function that starts listing the calls of something in a library."""

    def watch(module, owner, name):
        library = importlib.import_module(module)
        holder = getattr(library, owner) if owner else library
        original = getattr(holder, name)
        seen = []

        def watched(*arguments, **options):
            seen.append(arguments)
            return original(*arguments, **options)

        monkeypatch.setattr(holder, name, watched)
        return seen

    return watch


def test_each_is_required():
    assert requirements() >= PACKAGES


def test_the_first_page_is_streamlit_s_and_its_globe_is_pydeck_s(calls):
    decks = calls("pydeck", "Deck", "__init__")
    app = App("network", PAPER_800)
    (globe,) = (each for each in app.test.get("bidi_component") if each.proto.id.endswith("globe"))
    deck, *_ = decks[-1]
    assert [view.type for view in deck.views] == ["_GlobeView"]
    (cables,) = (layer for layer in deck.layers if layer.id == "0/link")
    assert len(cables.data) == len(PAPER_800.landings) - 1
    assert "0/link" in globe.proto.json


def test_pandas_holds_the_table_of_landings(calls):
    tables = calls("pandas", "DataFrame", "__init__")
    App("landings", PAPER_800)
    assert any(set(PAPER_800.names) <= set(table.to_numpy().ravel()) for table, *_ in tables)


def test_scikit_fmm_marches_over_numpy_s_arrays_for_a_route(calls, monkeypatch, tmp_path):
    monkeypatch.setenv("LANDFALL_CACHE", str(tmp_path))
    marches = calls("skfmm", None, "travel_time")
    two = [landing.model_dump() for landing in PAPER_SEABED.landings[:2]]
    planner.routes({"landings": two})
    assert type(marches[0][0]).__module__.startswith("numpy")


def test_pulp_holds_the_paper_s_ilp(calls):
    models = calls("pulp", "LpProblem", "__init__")
    problem = Plan(PAPER_800).problem
    # The method runs this in a process of its own.
    assert solve_model(problem, arrays_of(problem), 0, 60, JobControl()).edges
    assert models[0][0].numConstraints() > 0


def test_xarray_reads_a_user_s_grid(calls, tmp_path):
    import xarray

    axes = {"lat": [39.0, 39.1, 39.2], "lon": [5.0, 5.1, 5.2]}
    depths = xarray.DataArray([[-2700.0, -2710, -2720]] * 3, axes, name="elevation")
    depths.to_netcdf(tmp_path / "grid.nc")
    datasets = calls("xarray", "Dataset", "__init__")
    assert read_seabed(tmp_path / "grid.nc", []).grid.height_m.min() == -2720
    assert datasets
