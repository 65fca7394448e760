"""From a JSON Schema, or one in an OpenAPI file, to a spec whose rows are valid documents."""
