"""Tables of named columns: their expressions, copulas and spec files."""
