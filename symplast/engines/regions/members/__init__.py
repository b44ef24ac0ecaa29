"""Members in one line: their regions, the equations of those, and how they change."""
