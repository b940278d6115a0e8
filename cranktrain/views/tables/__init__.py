"""Tables of text, which the terminal, the report and the workbench each lay out in their own way."""
