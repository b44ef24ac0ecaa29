"""Members and bodies whose yielding spreads: equations region by region, then matching."""
