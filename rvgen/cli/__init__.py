"""The commands: parse, build a model, call the runner."""
