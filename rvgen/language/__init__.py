"""Law expressions and formulas: parse, check, build."""
