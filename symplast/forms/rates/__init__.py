"""The derivative with respect to a parameter."""
