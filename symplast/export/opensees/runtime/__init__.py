"""The part of `opensees_model.py` that is the same for every model.

Symplast never imports these files. It copies into each script the definitions that it needs, so
they share one namespace there, and may use nothing but OpenSeesPy and the standard library.
"""
