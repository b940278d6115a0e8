"""The table `[crank_sizes]`, from which a plain whole crank is drawn. docs/design-file.md explains each key."""

from cranktrain.design import fields as f
from cranktrain.design.table import Table


class CrankSizes(Table):
    journal_diameter: f.Length
    pin_diameter: f.Length
    pin_length: f.Length | None = None
    web_thickness: f.Length | None = None
    web_width: f.Length | None = None
    web_radius: f.Length | None = None
    density: f.Density | None = None
