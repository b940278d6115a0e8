"""Outlines and solids, their mass properties, clearance and export."""
