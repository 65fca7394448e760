"""The builders of the forms that need their table. `language/registry.py` declares them."""
