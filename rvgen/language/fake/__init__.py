"""Made-up people, places and words, from lists that are shipped with the package."""
