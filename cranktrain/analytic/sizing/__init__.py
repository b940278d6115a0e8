"""The lightest sections for a design's weights."""
