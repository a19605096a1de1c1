"""What pages, exports and the command all show: sentences, tables and maps."""
