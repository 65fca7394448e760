"""Values for named, typed and bounded fields, whatever kind of schema describes them.

Make an `Entity` of `Field`s. Call `read_names` on it, then `agree`, which gives the hidden columns
that the fields share, and then `choose` for each field's expression.
"""
