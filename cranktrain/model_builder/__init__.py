"""From a design and its solids to a mechanism, as plain data that any solver can run."""
