"""The GIS formats, each read into the layers of `layer.py`. `features.py` chooses among them."""
