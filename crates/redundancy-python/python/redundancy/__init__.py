"""The redundancy matrix R = I - A K⁻¹ Aᵀ C of trusses and frames, with fast updates.

`Engine` works on the matrices A and C, and `Analysis` on a `Model` of nodes and members.
"""

from ._analysis import Analysis
from ._engine import Engine
from ._errors import (
    ConditioningError,
    Error,
    FileError,
    InputError,
    MechanismError,
    OutOfMemoryError,
    RedundancyWarning,
)
from ._model import Model, example, read
from ._native import __version__
from ._results import Columns, Design, Results

__all__ = [
    "Analysis",
    "Columns",
    "ConditioningError",
    "Design",
    "Engine",
    "Error",
    "FileError",
    "InputError",
    "MechanismError",
    "Model",
    "OutOfMemoryError",
    "RedundancyWarning",
    "Results",
    "__version__",
    "example",
    "read",
]
