"""Controls, text, charts, uploads and downloads that several views use."""
