"""The parts of `formulas.py` that are the same for every model. They are copied as text.

Only definitions whose names start with an underscore are copied, and only those that are needed.
They may use NumPy and each other. An annotation must be a single word, as it is cut out.
"""
