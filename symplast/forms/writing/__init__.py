"""A `Form` as text, JSON, LaTeX and Markdown."""
