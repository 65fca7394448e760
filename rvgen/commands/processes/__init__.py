"""The jobs of `process`. A function here is a process, and its keywords are its options."""
