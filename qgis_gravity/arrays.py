"""The one array type used in annotations, and the root mean square."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:  # numpy 1.20 cannot subscript ndarray
    Array = np.ndarray[Any, np.dtype[Any]]
else:
    Array = np.ndarray


def rms(values: Array) -> float:
    """0 if there are none."""
    return float(np.sqrt(np.mean(values**2))) if values.size else 0.0
