"""Filling in HTML pages."""

import base64
from pathlib import Path

import jinja2

from cranktrain.design.display import told


def data_url(data: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def template(path: Path) -> jinja2.Template:
    """Every text is escaped, and told in the units in force."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, finalize=_told)
    return environment.from_string(path.read_text(encoding="utf-8"))


def _told(value: object) -> object:
    return told(value) if type(value) is str and not value.startswith("data:") else value
