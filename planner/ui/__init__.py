"""The globe, the charts and the state of a page. Nothing else in the package imports Streamlit."""
