"""Renderers and their frames."""
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._scenes import Scene
from ._values import Path, settings_of, transform_of


class Frame(Mapping[str, NDArray[np.float32]]):
    """Linear images by the names of their passes. Each is (height, width, 3), or 4 with alpha."""

    def __init__(self, frame: _native.Frame) -> None:
        self._frame = frame
        self._images = frame.images()
        #: Camera to world. The camera looks down -z.
        self.matrix: NDArray[np.float64] = np.reshape(frame.camera_matrix, (4, 4))
        #: In pixels, from the image's top left corner.
        self.intrinsics: dict[str, float] = dict(zip(("fx", "fy", "cx", "cy"), frame.intrinsics))
        #: The `build` and `render` that --stats would give.
        self.seconds = SimpleNamespace(build=frame.build_seconds, render=frame.render_seconds)

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        if name not in self._images:
            raise KeyError(f"the frame has no pass {name!r}; name it in passes=[...]")
        return self._images[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._images)

    def __len__(self) -> int:
        return len(self._images)

    def __repr__(self) -> str:
        height, width, _ = self["color"].shape
        return f"<glint.Frame {width}x{height}: {', '.join(self)}>"

    def _repr_png_(self) -> bytes:
        return self._frame.png()

    def save(self, file: Path, *, pass_format: str = "", layers: bool = False) -> None:
        """Writes the files of the command line: "a.png", and passes as "a.z.png"."""
        self._frame.save(os.fsencode(file), pass_format, layers)


class Renderer:
    """Renders any number of frames of a scene. The first builds its BVH, and the others share it."""

    def __init__(self, scene: Scene, *, threads: int = 0, simd: str = "auto") -> None:
        if not isinstance(scene, Scene):
            raise _native.Error("a renderer needs a scene from glint.load or glint.Scene")
        self._renderer = _native.Renderer(scene._scene, threads, simd)

    def render(
        self,
        *,
        size: Sequence[int] | int | None = None,
        samples: int | None = None,
        passes: Iterable[str] = (),
        camera: Mapping[str, Any] | None = None,
        frame: float | None = None,
        transforms: Mapping[str, ArrayLike] | None = None,
        next: Mapping[str, Any] | None = None,
        exact: bool = False,
        progress: Callable[[float], object] | None = None,
        **settings: Any,
    ) -> Frame:
        """One picture. Nothing carries over to the next.

        `camera` and `settings` are keys of the scene's `camera` and `render`, and lie over its own.
        `transforms` moves objects by name, each by a matrix or an [x, y, z]. `next` has the `camera`, `frame`
        and `transforms` that the motion pass leads to. `progress` is told the share that is done.
        """
        shared = settings_of({"size": size, "samples": samples, **settings})

        def take(state: Mapping[str, Any], names: list[str], following: _native.Take | None) -> _native.Take:
            moves = {name: transform_of(name, move) for name, move in (state["transforms"] or {}).items()}
            lens = settings_of({"camera": state["camera"]})
            return _native.Take({**shared, **lens}, names, state["frame"], exact, moves, following)

        own = {"camera": camera, "frame": frame, "transforms": transforms}
        if next and next.keys() - own.keys():
            raise _native.Error(f"next: expected the keys {', '.join(own)}")
        later = take({**own, **next}, [], None) if next else None
        return Frame(
            self._renderer.render(
                take(own, [passes] if isinstance(passes, str) else list(passes), later), progress
            )
        )
