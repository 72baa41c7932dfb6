"""Data sets for learned diagnosis."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _notebook
from ._calls import Path, write_file
from ._shared import Recipe, Shared

PARTS = "train", "validation", "test"


class DataSet(Mapping[str, NDArray[Any]], Shared):
    """The arrays of `campaign --write-dataset`, by name, as Campaign.dataset gives them. See docs/datasets.md."""

    def __init__(self, handle: _core.Handle, recipe: Recipe) -> None:
        self._handle, self._made_by = handle, recipe
        self._arrays = {name: np.frombuffer(values, kind).reshape(shape[:n_dimensions])
                        for name, kind, n_dimensions, shape, values in _core.dataset_arrays(dataset=handle)}
        self._share()

    def _recipe(self) -> Recipe:
        return self._made_by

    def write(self, path: Path) -> None:
        """Writes the same .npz file as the command."""
        write_file(path, _core.write_dataset, dataset=self._handle)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, Mapping) and self.keys() == other.keys()
                and all(np.array_equal(array, other[name]) for name, array in self.items()))

    def __repr__(self) -> str:
        parts = ", ".join(f"{len(self[part])} {part}" for part in PARTS)
        return f"<DataSet: {len(self['die_seed'])} dies of {_notebook.printable(str(self['netlist']))}; {parts}>"

    def _repr_html_(self) -> str:
        rows = ((name, str(array.dtype), str(array.shape)) for name, array in self.items())
        return _notebook.table(["array", "type", "shape"], rows, len(self))
