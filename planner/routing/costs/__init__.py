"""What a line on the sea floor costs: its terrain, its zones and its nearness to land."""
