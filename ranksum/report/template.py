"""HTML from the templates of this package. Users' text stays text."""

import jinja2

import ranksum
from ranksum.errors import printable


def render(name: str, **values: object) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ranksum", "report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_as_text,
    )
    return environment.get_template(name).render(values, version=ranksum.__version__)


def _as_text(value: object) -> object:
    """What a macro gives is markup, and is already escaped."""
    return value if hasattr(value, "__html__") else printable(value)
