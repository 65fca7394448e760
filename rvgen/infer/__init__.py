"""From a schema or from data to a model."""
