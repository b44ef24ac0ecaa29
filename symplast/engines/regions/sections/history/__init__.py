"""A section by itself, followed through loading, unloading and reversal."""
