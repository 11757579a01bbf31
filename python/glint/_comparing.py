"""Images against references."""
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._rendering import Frame
from ._values import Path, as_array


@dataclass(frozen=True)
class Comparison:
    """True if it passed. The metrics are those of `glint compare --json`, or None if the sizes differ."""

    failures: list[str]
    likely_cause: str
    differing_pixels: int | None = None
    max_diff: float | None = None
    rmse: float | None = None
    psnr: float | None = None
    ssim: float | None = None
    flip_mean: float | None = None
    flip_max: float | None = None

    @property
    def passed(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.passed


def file_or_light(given: Path | Frame | ArrayLike) -> bytes | NDArray[Any]:
    if isinstance(given, (str, os.PathLike)):
        return os.fsencode(given)
    array = given["color"] if isinstance(given, Frame) else as_array("an image", given, "uf")
    if array.ndim == 2:
        array = np.dstack([array] * 3)
    if array.dtype.kind == "f":
        return array
    light: NDArray[Any] = array / np.iinfo(array.dtype).max
    color = light[..., :3]
    color[:] = np.where(color <= 0.04045, color / 12.92, ((color + 0.055) / 1.055) ** 2.4)
    return light


def compare(
    image: Path | Frame | ArrayLike,
    reference: Path | Frame | ArrayLike,
    *,
    max_diff: float | None = None,
    max_pixels: float | str | None = None,
    max_flip: float | None = None,
    min_psnr: float | None = None,
    min_ssim: float | None = None,
) -> Comparison:
    """As `glint compare`: every limit that is given must hold, and with none the pixels must be equal.

    Each side is a file, a frame or an array: linear floats, or unsigned levels of sRGB.
    `max_pixels` may be such as "1%".
    """
    try:
        count = float(max_pixels.removesuffix("%")) if isinstance(max_pixels, str) else max_pixels
    except ValueError:
        raise _native.Error(
            f"max_pixels: expected a count or a share such as '1%', not {max_pixels!r}"
        ) from None
    return Comparison(
        **_native.compare(
            file_or_light(image),
            file_or_light(reference),
            max_diff,
            count,
            max_flip,
            min_psnr,
            min_ssim,
            str(max_pixels).endswith("%"),
        )
    )
