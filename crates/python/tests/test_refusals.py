"""Bad input raises, and changes nothing."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from streams import state

from sketchmatch import Sketch

BAD_UPDATES = [
    ((-1, 2), ValueError, "u is -1"),
    ((1, 100), ValueError, "v is 100, .* below 100"),
    ((2**32 + 1, 2), ValueError, "u is 4294967297"),
    ((2**70, 2), ValueError, "u is 1180591620717411303424"),
    (([1, 2**70], [2, 3]), ValueError, r"u\[1\]"),
    (([-1, 2**63], [2, 3]), ValueError, r"u\[1\]"),
    ((np.array([1, -1], np.int8), [2, 3]), ValueError, r"u\[1\] is -1"),
    ((np.array([2**64 - 1], np.uint64), [2]), ValueError, r"u\[0\] is 18446744073709551615"),
    ((np.array([2**32 + 1]), [2]), ValueError, r"u\[0\] is 4294967297"),
    ((1.0, 2), TypeError, "u must be an integer .* not 1.0"),
    (([1, float("nan")], [2, 3]), TypeError, r"u\[1\] must be an integer, not nan"),
    ((np.array([1.0]), [2]), TypeError, "float64"),
    (([1, None], [2, 3]), TypeError, "None"),
    (("1", 2), TypeError, "'1'"),
    ((np.timedelta64(1), 2), TypeError, "timedelta"),
    ((np.ma.array([1, 2], mask=[0, 1]), [3, 4]), ValueError, "masked"),
    ((np.ones((2, 2), int), [2, 3]), ValueError, "one dimension"),
    (([1, 2], [3]), ValueError, "u has 2 elements and v has 1"),
    ((1, [2, 3], [1, 1, 1]), ValueError, "v has 2 elements and delta has 3"),
    ((1, 2, 0), ValueError, "delta is 0"),
    ((1, 2, True), TypeError, "delta"),
    (([1, 2], [3, 4], [True, False]), TypeError, "bool"),
    (([1, 2], [3, 4], [1, 0]), ValueError, r"delta\[1\] is 0"),
    (([1, 2], [3, 4], [1, 2**32 + 1]), ValueError, r"delta\[1\]"),
    (([1], [3], np.array([2**64 - 1], np.uint64)), ValueError, r"delta\[0\]"),
]


@pytest.mark.parametrize(("arguments", "error", "message"), BAD_UPDATES)
def test_a_bad_update(arguments, error, message):
    sketch = Sketch(100)
    sketch.update(5, 6)
    before = state(sketch)
    with pytest.raises(error, match=message):
        sketch.update(*arguments)
    assert state(sketch) == before


@pytest.mark.parametrize("engine", ["auto", "tuned"])
@pytest.mark.parametrize(("field", "value"), [(0, -1), (1, 5000), (2, 0)])
def test_a_bad_last_element_of_a_large_array(engine, field, value):
    sketch = Sketch(5000, memory="1MiB", engine=engine)
    before = state(sketch)
    columns = np.random.default_rng(0).integers(1, 5000, size=(3, 1_000_001))
    columns[field, -1] = value
    with pytest.raises(ValueError, match=rf"\[1000000\] is {value}"):
        sketch.update(*columns)
    assert state(sketch) == before


def test_an_array_that_overflows_the_table():
    sketch = Sketch(memory="8MiB")
    sketch.update(0, 1)
    before = state(sketch)
    u, v = np.random.default_rng(0).integers(3000, size=(2, 1_000_000))
    with pytest.raises(MemoryError, match="vertices=N"):
        sketch.update(u, v)
    assert state(sketch) == before


@pytest.mark.parametrize("memory", ["64KiB", "1MiB"])
def test_the_scalar_that_overflows_the_table_is_the_one_refused(memory):
    sketch = Sketch(memory=memory)

    def overflow():
        for u in range(0, 10**6, 2):
            sketch.update(u, u + 1)

    with pytest.raises(MemoryError):
        overflow()
    assert sketch.matching().size == sketch.updates > 0


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space as Linux does")
def test_memory_that_the_system_refuses_halfway():
    script = """
import resource, numpy as np, sketchmatch
sketch = sketchmatch.Sketch(1 << 17, alpha=4, threads=1)
sketch.update(0, 1)
before = sketch.matching().edges
u, v = np.random.default_rng(0).integers(1 << 17, size=(2, 15_000_000), dtype=np.uint32)
pages = int(open("/proc/self/statm").read().split()[0])
limit = pages * resource.getpagesize() + (300 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
try:
    sketch.update(u, v)
except MemoryError:
    print(sketch.matching().edges == before)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "True\n", done.stderr


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"vertices": -1}, ValueError, "vertices must be between"),
        ({"vertices": 2**32}, ValueError, "vertices must be between"),
        ({"vertices": 1e6}, TypeError, "vertices must be an integer"),
        ({"alpha": 0.5}, ValueError, "alpha must be"),
        ({"alpha": float("nan")}, ValueError, "alpha must be"),
        ({"alpha": "8"}, TypeError, "alpha must be"),
        ({"alpha": 8, "memory": 1 << 20}, ValueError, "not both"),
        ({"memory": "5 apples"}, ValueError, "64MiB"),
        ({"vertices": 10**6, "memory": 64}, ValueError, 'too small .* memory="'),
        ({"vertices": 10**7, "alpha": 4, "engine": "tuned"}, MemoryError, "this machine"),
        ({"engine": "fast"}, ValueError, "auto, tuned, paper or akly"),
        ({"engine": "tuned"}, ValueError, "tuned engine needs vertices=N"),
        ({"seed": -1}, ValueError, "seed"),
        ({"max_multiplicity": 0}, ValueError, "max_multiplicity"),
        ({"threads": 0}, ValueError, "threads"),
    ],
)
def test_bad_settings(settings, error, message):
    with pytest.raises(error, match=message):
        Sketch(**settings)


def test_a_bad_merge():
    sketch = Sketch(100)
    sketch.update(1, 2)
    before = state(sketch)
    for other, error, message in [
        (Sketch(100, seed=1), ValueError, "seed"),
        (Sketch(101), ValueError, "vertex count"),
        (sketch, ValueError, "itself"),
        (None, TypeError, "only a Sketch"),
    ]:
        with pytest.raises(error, match=message):
            sketch.merge(other)
    assert state(sketch) == before


def test_an_engine_with_no_file_format(tmp_path):
    sketch, path = Sketch(100, alpha=8, engine="akly"), tmp_path / "old"
    path.write_text("old")
    with pytest.raises(ValueError, match="auto or tuned"):
        sketch.save(path)
    with pytest.raises(ValueError, match="auto or tuned"):
        pickle.dumps(sketch)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_bad_files(tmp_path):
    path = tmp_path / "sketch"
    with pytest.raises(FileNotFoundError, match="cannot read"):
        Sketch.load(path)
    with pytest.raises(FileNotFoundError, match="cannot write"):
        Sketch().save(path / "inside")
    with pytest.raises(IsADirectoryError):
        Sketch().save(tmp_path)
    Sketch().save(path)
    for data, message in (path.read_bytes()[:-1], "damaged"), (b"0 1\n" * 50, "not a sketch"):
        path.write_bytes(data)
        with pytest.raises(ValueError, match=message):
            Sketch.load(path)


@pytest.mark.parametrize(
    "values",
    [pa.array([1, None]), pd.Series([1, None], dtype="Int64"), pl.Series([1, None]), [1, pd.NA]],
)
def test_a_null_is_told_as_a_null(values):
    with pytest.raises(TypeError, match=r"v\[1\] is null"):
        Sketch(100).update([5, 6], values)


@pytest.mark.parametrize("arguments", [(0, 1, -1), ([2, 0], [3, 1], [1, -1])])
def test_a_deletion_against_the_promise(arguments):
    sketch = Sketch(100, insert_only=True)
    sketch.update(0, 1)
    with pytest.raises(ValueError, match="insert_only"):
        sketch.update(*arguments)
    assert sketch.matching().edges == [(0, 1)]
