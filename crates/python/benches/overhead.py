"""The share of `find_matching`'s time that goes outside the Rust library, on one thread.

The library's time is that of the threads that a job starts. The calling thread does all the rest:
it adapts the input, copies each batch out of it, and builds the result. Both are CPU times.
"""

import argparse
import time

import numpy as np
import pyarrow as pa
from scipy import sparse

from sketchmatch import find_matching


def inputs(vertices, edges):
    u, v = np.random.default_rng(0).integers(vertices, size=(2, edges))
    table = pa.table({"u": u, "v": v})
    matrix = sparse.coo_array((np.ones(edges), (u, v)), shape=(vertices, vertices))
    return {
        "Arrow, int64": table,
        "pandas, int64": table.to_pandas(),
        "array, int64": np.column_stack([u, v]),
        "SciPy, CSR": matrix.tocsr(),
        "SciPy, unsorted COO": matrix,
        "Arrow, strings": table.cast(pa.schema({"u": pa.string(), "v": pa.string()})),
    }


def seconds(source):
    """In all, and on this thread."""
    start = time.process_time(), time.thread_time()
    find_matching(source, threads=1).to_numpy()
    return time.process_time() - start[0], time.thread_time() - start[1]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    for name, source in inputs(options.vertices, options.edges).items():
        total, outside = min(seconds(source) for _ in range(options.rounds))
        print(f"{name:20} {total:6.2f} s, {outside / total:4.0%} outside the library")


if __name__ == "__main__":
    main()
