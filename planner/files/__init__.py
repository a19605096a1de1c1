"""What users bring in and take away."""
