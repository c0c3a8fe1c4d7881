"""HTML pages from Jinja2 templates. Every piece of text is escaped."""

from collections.abc import Callable
from functools import cache
from typing import Any

from colrel._core.version import __version__


def page_maker(package: str, **filters: Callable[..., Any]) -> Callable[..., bytes]:
    """A function that fills in one of `package`'s templates, by name, and returns it as UTF-8."""

    @cache
    def environment() -> Any:
        import jinja2

        made = jinja2.Environment(
            loader=jinja2.PackageLoader(package),
            autoescape=True,
            trim_blocks=True,
            lstrip_blocks=True,
            undefined=jinja2.StrictUndefined,
        )
        made.filters |= filters
        made.globals["version"] = __version__
        return made

    def page(template: str, **values: Any) -> bytes:
        return environment().get_template(template).render(values).encode(errors="replace")

    return page
