"""The globe: scenes as a pydeck Deck, and in web/ the scripts that show it. See docs/globe.md."""
