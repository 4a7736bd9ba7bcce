"""Every kind of table means what the same rows mean in a file."""

import sqlite3
import subprocess
import sys
from collections import namedtuple
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
from pyarrow import csv, parquet
from streams import assert_is_matching, skewed

from sketchmatch import StreamWarning, find_matching, verify

# More rows than a batch, and too many for one pass in TIGHT.
U, V, DELTA = skewed(8000, 100_000)
TIGHT = {"memory": "900KiB"}
NAMES = {
    "dense": lambda ids: ids,
    "sparse": lambda ids: (ids - 3000) * 10**15,
    "text": lambda ids: np.char.add("a name too long for a view ", ids.astype(str)),
}


def rows_of(table):
    row = namedtuple("Row", table.column_names)
    return list(map(row, *table.to_pydict().values()))


KINDS = {
    "arrow": lambda table: table,
    "arrow slices": lambda table: pa.Table.from_batches(table.to_batches(9999)),
    "dataset": pyarrow.dataset.dataset,
    "pandas": lambda table: table.to_pandas(),
    "pandas on arrow": lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.from_arrow,
    "polars lazy": lambda table: pl.from_arrow(table).lazy(),
    "duckdb": lambda table: duckdb.from_arrow(table).order("random()"),
    "columns": lambda table: {name: table[name].to_numpy() for name in table.column_names},
    "records": lambda table: table.to_pandas().to_records(index=False),
    "named tuples": rows_of,
    "function": lambda table: lambda: table.to_reader(50_000),
}


@pytest.fixture(scope="module", params=NAMES)
def log(request, tmp_path_factory):
    """A change log, its final edges, and the answer for it as a file."""
    name = NAMES[request.param]
    operations = np.where(DELTA > 0, "insert", "delete")
    table = pa.table({"id": np.arange(len(U)), "op": operations, "src": name(U), "dst": name(V)})
    path = tmp_path_factory.mktemp("log") / "log.csv"
    csv.write_csv(table, path)
    ends = pd.DataFrame({"a": np.minimum(U, V), "b": np.maximum(U, V), "delta": DELTA})
    a, b = np.array(ends.groupby(["a", "b"]).sum().query("delta > 0").index.tolist()).T
    return table, set(zip(name(a).tolist(), name(b).tolist(), strict=True)), find_matching(path)


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_gives_the_files_answer(log, kind):
    table, edges, from_file = log
    source = KINDS[kind](table)
    result = find_matching(source, exact=True, **TIGHT)
    assert_is_matching(result, edges)
    assert (result.size, result.exact, result.updates) == (from_file.size, True, len(table))
    assert result.passes > 1
    assert result.to_arrow().column_names == ["src", "dst"]


def test_a_folder_of_parts(log, tmp_path):
    table, edges, from_file = log
    for number, start in enumerate(range(0, len(table), 50_000)):
        parquet.write_table(table.slice(start, 50_000), tmp_path / f"part-{number}.parquet")
    for source in tmp_path, tmp_path.glob("*.parquet"):
        result = find_matching(source)
        assert_is_matching(result, edges)
        assert result.size == from_file.size


ARROW_TYPES = [
    *(getattr(pa, f"{sign}int{bits}")() for sign in ("", "u") for bits in (8, 16, 32, 64)),
    pa.float32(),
    pa.float64(),
    pa.decimal128(22, 0),
    pa.decimal64(18, 0),
    pa.string(),
    pa.large_string(),
    pa.string_view(),
]


@pytest.mark.parametrize("is_encoded", [False, True])
@pytest.mark.parametrize("kind", ARROW_TYPES, ids=str)
def test_each_arrow_type_with_an_offset_and_nulls(kind, is_encoded):
    name = (lambda number: "é" * number) if "string" in str(kind) else int

    def column(numbers):
        if not is_encoded:
            return pa.array([number and name(number) for number in numbers], kind)
        values = pa.array([name(number) for number in range(12)], kind)
        return pa.DictionaryArray.from_arrays(pa.array(numbers, pa.int8()), values[:])

    u, v = [9] * 9 + [1, None, 3, 7], [10] * 9 + [2, 5, None, 11]
    table = pa.table({"tags": [[1]] * 13, "source": column(u), "target": column(v)}).slice(9)
    with pytest.warns(StreamWarning, match="2 rows.*null"):
        result = find_matching(table)
    assert result.edges == [(name(1), name(2)), (name(7), name(11))]
    assert {type(end) for pair in result for end in pair} == {type(name(1))}


@pytest.mark.parametrize("dtype", ["Int32", "UInt64", "float64", "object", "category", "Float32"])
def test_pandas_nulls_are_told_as_nulls(dtype):
    frame = pd.DataFrame({"u": [1, None, 3], "v": [2, 5, 4]}, index=[7, 8, 9]).astype(dtype)
    with pytest.warns(StreamWarning, match="null"):
        assert find_matching(frame).edges == [(1, 2), (3, 4)]


@pytest.mark.parametrize("dtype", ["object", "string[python]", "string[pyarrow]", "category"])
def test_strings_stay_strings(dtype):
    frame = pd.DataFrame({"u": ["007", "7", None], "v": ["1", "2", "3"]}).astype(dtype)
    with pytest.warns(StreamWarning, match="null"):
        assert sorted(map(sorted, find_matching(frame))) == [["007", "1"], ["2", "7"]]


@pytest.mark.parametrize(
    "pairs",
    [
        [(-1, 2), (-(2**63), 2**63 - 1)],
        [(2**64 - 1, 0)],
        [(2**70, -1)],
        [("ann", "bob"), ("NA", " cy")],
        [(1, "a"), (2, "b")],
    ],
)
def test_names_keep_their_types(pairs):
    for source in pairs, iter(pairs), set(pairs), np.array(pairs, object):
        assert set(map(frozenset, find_matching(source))) == set(map(frozenset, pairs))


def test_negative_numbers_in_a_file_stay_integers(tmp_path):
    (tmp_path / "graph.csv").write_text("source,target\n-1,2\n3,-4\n")
    assert sorted(map(sorted, find_matching(tmp_path / "graph.csv"))) == [[-4, 3], [-1, 2]]


@pytest.mark.parametrize("dtype", ["i1", "u2", ">i4", "u8", "f4"])
def test_arrays_of_any_type_and_stride(dtype):
    edges = np.array([[0, 1], [1, 2], [2, 3]], dtype)
    for array in edges, np.asfortranarray(edges), edges[::-1], list(edges):
        assert find_matching(array).edges == [(0, 1), (2, 3)]


def test_each_side_has_its_own_names_and_type():
    table = pa.table({"user_id": [1, 2], "item_id": ["2", "1"]})
    assert sorted(find_matching(table, bipartite=True)) == [(1, "2"), (2, "1")]
    with pytest.warns(StreamWarning, match="bipartite=True"):
        assert find_matching({"user_id": [1, 2], "item_id": [2, 1]}).size == 1


def test_the_readers_doubts_are_warnings(tmp_path):
    frame = pd.DataFrame({"from": [1, 3], "to": [2, 4], "sign": [-1, 1]})
    frame.to_csv(tmp_path / "signed.csv", index=False)
    for source in frame, tmp_path / "signed.csv":
        with pytest.warns(StreamWarning, match="sign_column") as caught:
            result = find_matching(source)
        assert result.size == 2
        assert result.warnings == tuple(str(warning.message) for warning in caught)
        assert caught[0].filename == __file__
        assert find_matching(source, sign_column="none").size == 2


def test_insert_only_names_the_row_that_deletes():
    table = {"u": [0, 2, 0], "v": [1, 3, 1], "delta": [1, 1, -1]}
    assert find_matching(table).edges == [(2, 3)]
    with pytest.raises(ValueError, match=r"row 3.*insert_only"):
        find_matching(table, insert_only=True)


def test_a_cursor_is_read_on_its_own_thread():
    database = sqlite3.connect(":memory:")
    query = "SELECT 1, 2 UNION ALL SELECT 2, 3 UNION ALL SELECT 3, 4"
    assert find_matching(database.execute(query)).size == 2
    assert find_matching(lambda: database.execute(query), exact=True).size == 2
    database.close()


def test_what_is_read_once_says_so():
    table = pa.table({"u": U, "v": V})
    for source in table.to_reader(), zip(U, V, strict=True):
        with pytest.raises(ValueError, match="only once; pass a function"):
            find_matching(source, exact=True)
    with pytest.raises(ValueError, match="vertices=N"):
        find_matching(table.to_reader(), **TIGHT)
    result = find_matching(table.to_batches(1000), vertices=8000, **TIGHT)
    assert not result.exact
    assert verify(table.to_reader(), result)


def test_other_rows_in_a_later_pass_are_an_error():
    shifts = iter(range(100))
    with pytest.raises(ValueError, match=r"changed|other"):
        find_matching(
            lambda: {"u": np.roll(U, next(shifts)), "v": V}, exact=True, vertices=8000, **TIGHT
        )


def test_an_iterables_own_error_comes_through():
    def failing():
        yield from zip(U.tolist(), V.tolist(), strict=True)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        find_matching(failing())
    table = pa.table({"u": U, "v": V})
    batches = (batch for batch in [*table.to_batches(), None] if batch or 1 / 0)
    with pytest.raises(OSError, match="division by zero"):
        find_matching(pa.RecordBatchReader.from_batches(table.schema, batches))


def test_empty_tables():
    table = pa.table({"u": [1], "v": [2]})[:0]
    for source in table, table.to_pandas(), np.empty((0, 2), int), iter([]), set():
        assert find_matching(source).edges == []


BAD_TEXT = pa.array([b"\xff"]).view(pa.string())


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        ([(0, 1), (2,)], {}, ValueError, r"row 2 is \(2,\)"),
        ([(0, 1), "ab"], {}, TypeError, "row 2 must be a pair"),
        ([1, 2], {}, TypeError, "row 1 must be a pair"),
        ([((0, 0), (0, 1))], {}, ValueError, "row 1.* neither a number nor text"),
        ({0: 1, 2: 3}, {}, TypeError, "items"),
        ({"u": [0], "v": [1, 2]}, {}, ValueError, "differ in length: 1, 2"),
        ({"u": [0], "v": [1]}, {"columns": ("u", "w")}, ValueError, "`w`"),
        ({"u": [0], "v": [1]}, {"header": True}, TypeError, "header is for files"),
        (
            {"u": [0, 1], "v": [1, 2], "s": [1, None]},
            {"sign_column": "s"},
            ValueError,
            "row 2.*null",
        ),
        ({"u": [0], "v": [1], "weight": [Decimal("NaN")]}, {"weight": True}, ValueError, "row 1"),
        (np.zeros((2, 100), int), {}, ValueError, "transpose"),
        (pa.chunked_array([[1, 2]]), {}, TypeError, "one column"),
        (pa.table({"u": BAD_TEXT, "v": ["a"]}), {}, ValueError, "`u`.* UTF-8"),
        (
            [pa.table({"u": [0], "v": [1]}), pa.table({"v": [0], "u": [1]})],
            {},
            ValueError,
            "change",
        ),
    ],
)
def test_bad_tables(source, options, error, message):
    with pytest.raises(error, match=message):
        find_matching(source, **options)


def test_numpy_is_the_only_import():
    script = """
import sys, sketchmatch
assert sketchmatch.find_matching([(0, 1)]).to_numpy().tolist() == [[0, 1]]
print({"pandas", "polars", "pyarrow", "pyspark", "scipy", "networkx"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "set()\n", done.stderr
