"""Counterweights and shafts, designed for a `[balance]` request."""
