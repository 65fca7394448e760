"""From a model to its blocks: the plan, the workers and the runner."""
