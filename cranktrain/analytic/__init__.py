"""Closed-form loads, balancing, section properties and sizing."""
