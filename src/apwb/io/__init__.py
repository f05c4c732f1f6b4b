"""Files: cases and profiles in, results out."""
