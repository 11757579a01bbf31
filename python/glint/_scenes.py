"""Scenes, from files and from dicts."""
import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import NDArray

from . import _native
from ._values import Path, as_json, settings_of


class SceneWarning(UserWarning):
    """What the command line would print as a warning."""


class Scene:
    """A validated scene. It never changes, so renderers and threads may share it."""

    def __init__(
        self, description: Mapping[str, Any], *, folder: Path = "", strict: bool = False, **settings: Any
    ) -> None:
        """From a scene's JSON as a dict, in which NumPy arrays may stand for lists and image files.

        Files are looked for in `folder`. The other arguments are those of `load`.
        """
        if not isinstance(description, Mapping):
            raise _native.Error("a scene is made of a dict; glint.load reads a file")
        arrays: dict[str, NDArray[Any]] = {}
        try:
            text = json.dumps({"version": 1, **as_json(description, arrays)}, allow_nan=False)
        except (TypeError, ValueError) as error:
            raise _native.Error(f"<scene>: {error}") from None
        self._read(os.path.join(folder, "<scene>"), text, arrays, settings, strict=strict)

    def _read(
        self,
        file: Path,
        text: str | None,
        arrays: dict[str, NDArray[Any]],
        settings: Mapping[str, Any],
        strict: bool,
        overrides: Iterable[str] = (),
        allow: Iterable[Path] = (),
        definitions: Mapping[str, Any] | None = None,
    ) -> None:
        self._scene, said = _native.load(
            os.fsencode(file),
            text,
            arrays,
            settings_of(settings),
            list(overrides),
            [os.fsencode(each) for each in allow],
            {name: str(value) for name, value in (definitions or {}).items()},
            strict,
        )
        for warning in said:
            warnings.warn(warning, SceneWarning, stacklevel=3)


def load(
    file: Path,
    *,
    overrides: Iterable[str] = (),
    allow: Iterable[Path] = (),
    definitions: Mapping[str, Any] | None = None,
    strict: bool = False,
    **settings: Any,
) -> Scene:
    """Reads a scene, or a model, which is framed and lit.

    `settings` are keys of a scene's top level or `render` block, such as photo=True or hide=["screw"].
    The others are as --set, --allow, -D and --strict.
    """
    scene = Scene.__new__(Scene)
    scene._read(
        file,
        None,
        {},
        settings,
        strict,
        [overrides] if isinstance(overrides, str) else overrides,
        [allow] if isinstance(allow, (str, os.PathLike)) else allow,
        definitions,
    )
    return scene
