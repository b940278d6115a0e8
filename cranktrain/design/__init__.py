"""What an engine is: frozen, typed and in SI, with its file format, layouts and presets."""
