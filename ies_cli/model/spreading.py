"""Arrays over named dimensions as bare arrays. xarray would align labels that they lack, at many times the cost."""

import numpy as np
from xarray import DataArray

from ies_cli.inputs.arrays import TIME

Number = float | DataArray


def sizes_of(*arrays: Number | None) -> dict[str, int]:
    """The dimensions of all together, in the order in which they first appear."""
    named = (array for array in arrays if isinstance(array, DataArray))
    return {str(dim): size for array in named for dim, size in zip(array.dims, array.shape, strict=True)}


def items_of(*arrays: Number | None) -> dict[str, int]:
    """The same without those of time."""
    return {dim: size for dim, size in sizes_of(*arrays).items() if dim not in TIME}


def spread(array: Number, sizes: dict[str, int]) -> np.ndarray:
    """The values over just these dimensions, read-only."""
    dims, values = (array.dims, array.values) if isinstance(array, DataArray) else ((), np.asarray(array))
    in_order = values.transpose([dims.index(dim) for dim in sizes if dim in dims])
    return np.broadcast_to(in_order[tuple(slice(None) if dim in dims else None for dim in sizes)], [*sizes.values()])


def flattened(*arrays: DataArray) -> list[np.ndarray]:
    """Each over the dimensions of all, in one line."""
    sizes = sizes_of(*arrays)
    return [spread(array, sizes).ravel() for array in arrays]
