"""Answers that need no load history, each the optimum of a linear programme."""
