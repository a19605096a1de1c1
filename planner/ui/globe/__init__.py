"""The globe: its Streamlit component and its JavaScript."""
