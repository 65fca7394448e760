"""Charts and summaries, of data or of a model as it runs."""
