"""The parts of `table` and `spec`: related tables, and look-alikes."""
