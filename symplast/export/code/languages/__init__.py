"""One writer for each language: its syntax, and the functions that a user calls."""
