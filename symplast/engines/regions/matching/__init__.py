"""From equations in unknown constants and borders to formulas. No mechanics lives here."""
