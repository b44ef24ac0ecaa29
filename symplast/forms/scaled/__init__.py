"""The dimensionless form: a derivation again, in ratios and groups."""
