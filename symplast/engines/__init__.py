"""One package for each method of derivation."""
