"""The one array type used in annotations."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:  # numpy 1.20 cannot subscript ndarray
    Array = np.ndarray[Any, np.dtype[Any]]
else:
    Array = np.ndarray
