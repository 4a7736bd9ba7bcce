"""Large matchings in graph streams too big to keep.

`find_matching` takes a file, a table, a graph or a sparse matrix, and `verify` checks its result. A
`Sketch` takes edge insertions and deletions, and merges with other sketches. `sketchmatch.spark`
takes a Spark DataFrame.
"""

from . import _native
from ._certificate import Certificate
from ._find import find_matching
from ._progress import Progress
from ._result import Interrupted, Matching, StreamWarning
from ._sketch import Sketch
from ._verify import Verdict, verify

__all__ = [
    "Certificate",
    "Interrupted",
    "Matching",
    "Progress",
    "Sketch",
    "StreamWarning",
    "Verdict",
    "find_matching",
    "verify",
]
__version__: str = _native.VERSION
