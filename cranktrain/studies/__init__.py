"""Many designs at once: comparisons, sweeps and manufacturing scatter."""
