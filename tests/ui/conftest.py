import pytest
from streamlit.components.v2 import manifest_scanner


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """Each AppTest would search every installed package for components, in vain and slowly."""
    monkeypatch.setattr(manifest_scanner, "scan_component_manifests", list)
