"""Laws that are built from other laws, or from formulas."""
