"""The part of LaTeX mathematics that Symplast writes: read, measured and broken into lines."""
