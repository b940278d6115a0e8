"""A module for each solver. It knows a `Mechanism`, and nothing of what that stands for."""
