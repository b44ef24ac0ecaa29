"""A structure as a textbook draws it."""
