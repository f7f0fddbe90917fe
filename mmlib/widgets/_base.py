"""What every widget shares: a static picture, and its script and styles joined from the files in static/."""

import re
from pathlib import Path
from typing import Any

from mmlib.plots.style import Picture

_STATIC = Path(__file__).parent / "static"
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w-]+\.js)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|const|class) (\w+))", re.MULTILINE)


class Pictured:
    """Gives a widget a picture to show wherever it cannot run. List it before the widget's base class."""

    def _picture(self) -> Picture:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        live = super()._repr_mimebundle_(**options)  # type: ignore[misc]
        data, metadata = live if isinstance(live, tuple) else (live, {})
        still, size = self._picture()._repr_mimebundle_()
        return {**data, **still, "text/plain": repr(self)}, {**metadata, **size}


def script(entry: str) -> str:
    """The module static/`entry` and all that it imports, as one module.

    A widget's code reaches the browser as one string, from which a relative import cannot be followed.
    So each imported file becomes a function that returns its exports. Only two forms are understood:
    ``import { a, b } from "./file.js";`` and ``export function`` (or ``const``, or ``class``).
    """
    wrapped: dict[str, str] = {}

    def link(match: re.Match[str]) -> str:
        names, file = match.groups()
        if file not in wrapped:
            code = linked(file)
            exports = ", ".join(_EXPORT.findall(code))
            wrapped[file] = (
                f'modules["{file}"] = (() => {{\n{_EXPORT.sub("", code)}return {{ {exports} }};\n}})();'
            )
        return f'const {names} = modules["{file}"];'

    def linked(file: str) -> str:
        return _IMPORT.sub(link, (_STATIC / file).read_text(encoding="utf-8"))

    main = linked(entry)
    return "\n".join(["const modules = {};", *wrapped.values(), main])


def styles(*files: str) -> str:
    """The shared theme followed by these files from static/."""
    return "\n".join((_STATIC / file).read_text(encoding="utf-8") for file in ("theme.css", *files))
