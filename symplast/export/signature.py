"""The mark by which Symplast knows a file of its own."""

SIGNATURE = "Written by Symplast, which may replace this file as long as this line is in it."
