from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

version: str

class Error(Exception): ...
class Scene: ...

class Take:
    def __init__(
        self,
        settings: dict[str, Any],
        passes: list[str],
        frame: float | None,
        exact: bool,
        transforms: dict[str, list[float]],
        next: Take | None,
        /,
    ) -> None: ...

class Frame:
    camera_matrix: list[float]
    intrinsics: list[float]
    build_seconds: float
    render_seconds: float
    def images(self) -> dict[str, NDArray[np.float32]]: ...
    def save(self, file: bytes, pass_format: str, layers: bool, /) -> None: ...
    def png(self) -> bytes: ...

class Renderer:
    def __init__(self, scene: Scene, threads: int, simd: str, /) -> None: ...
    def render(self, take: Take, on_progress: Callable[[float], object] | None, /) -> Frame: ...

def set_reader_program(file: bytes, /) -> None: ...
def load(
    file: bytes,
    json: str | None,
    arrays: dict[str, NDArray[Any]],
    settings: dict[str, Any],
    overrides: list[str],
    allow: list[bytes],
    definitions: dict[str, str],
    strict: bool,
    /,
) -> tuple[Scene, list[str]]: ...
def compare(
    image: bytes | NDArray[Any],
    reference: bytes | NDArray[Any],
    max_diff: float | None,
    max_pixels: float | None,
    max_flip: float | None,
    min_psnr: float | None,
    min_ssim: float | None,
    is_percent: bool,
    /,
) -> dict[str, Any]: ...
