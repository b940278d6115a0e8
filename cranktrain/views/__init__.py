"""Terminal tables, JSON and CSV, figures, the HTML report and the VTK scene."""
