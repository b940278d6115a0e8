"""Comparison, verdicts, and studies over many designs."""
