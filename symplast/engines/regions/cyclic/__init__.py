"""The steady state of alternating plasticity: skeleton curve, loop, dissipated energy and life."""

from symplast.engines.regions.cyclic.derivation import steady_beam_loop, steady_loop

__all__ = ["steady_beam_loop", "steady_loop"]
