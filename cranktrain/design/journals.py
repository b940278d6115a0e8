"""How wide a main bearing is, as far as a design tells."""

from cranktrain.design.train import Train

_NARROWEST, _NARROW = 0.15, 0.3
"""In diameters of the journal: the width that no bearing goes below, and that of a narrow one."""
_THIN_JOURNAL = 0.5
"""In strokes."""


def _diameter(train: Train) -> float:
    if train.crank:
        return min(seat.diameter for seat in train.crank.drawing.journals)
    if train.plain_crank:
        return train.plain_crank.journal_diameter
    return float(train.design.value_at("torsion.journal_diameter") or _THIN_JOURNAL * train.stroke)


def least_bearing_width(train: Train) -> float:
    return _NARROWEST * _diameter(train)


def usual_bearing_width(train: Train) -> float:
    return float(train.design.value_at("torsion.journal_length") or _NARROW * _diameter(train))
