"""Cylinder pressure: from a trace or an estimate, to a function of the crank angle."""
