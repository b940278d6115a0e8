"""From a mechanism to its reactions over time, on a real multibody solver."""
