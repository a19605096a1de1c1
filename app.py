"""The dashboard's entry: `streamlit run app.py`. Its home is the Network page."""

import runpy
from pathlib import Path

runpy.run_path(str(Path(__file__).with_name("pages") / "network.py"))
