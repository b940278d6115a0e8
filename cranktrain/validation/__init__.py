"""Pairs the two sides of each analysis, and judges the design."""
