"""Cover a box of parameters with derivations, line by line."""
