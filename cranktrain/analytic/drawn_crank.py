"""A drawn crank as unbalances in the planes of its main bearings."""

from itertools import pairwise

from cranktrain.design.train import Train


def drawn_unbalances(train: Train) -> list[tuple[float, complex]]:
    """Two for each span, at its bearings, with the span's first moments ∫(x + i·y)·dm and ∫z·(x + i·y)·dm."""
    if train.crank is None:
        return []
    parts = []
    for (near, far), span in zip(pairwise(train.main_bearings), train.crank.drawing.spans, strict=True):
        whole = train.crank.density * span.volume * complex(*span.centre[:2])
        about_near = whole * (float(span.centre[2]) - near) - train.crank.density * complex(*span.inertia[:2, 2])
        parts += [(near, whole - about_near / (far - near)), (far, about_near / (far - near))]
    return parts
