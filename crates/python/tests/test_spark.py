"""Real Spark: a driver and two executor processes, all on loopback."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pyarrow as pa
import pytest
from cluster import cluster, connect_settings
from pyarrow import parquet
from pyspark import TaskContext
from streams import planted, skewed

import sketchmatch
from sketchmatch import Sketch, StreamWarning, verify
from sketchmatch.spark import find_matching
from sketchmatch.spark._session import task_count

pytestmark = pytest.mark.spark

N = 1 << 15
STREAM = planted(N, 300_000)
TUNED = {"vertices": N, "alpha": 8, "engine": "tuned"}
RESULT_LIMIT = 1 << 20
CONNECT_SETTINGS, CONNECT_ADDRESS = connect_settings()

U, V, DELTA = skewed(8000, 100_000)
LOG = pa.table(
    {
        "op": np.where(DELTA > 0, "insert", "delete"),
        "src": np.char.add("v", U.astype(str)),
        "dst": np.char.add("v", V.astype(str)),
    }
)
TIGHT = {"exact": True, "memory": "1100KiB"}


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    settings = {"spark.driver.maxResultSize": RESULT_LIMIT, "spark.task.maxFailures": 2}
    # These JVMs live too briefly to repay the optimising compiler.
    with cluster(
        tmp_path_factory.mktemp("cluster"), settings | CONNECT_SETTINGS, "-XX:TieredStopAtLevel=1"
    ) as session:
        yield session


def stored(spark, table, directory, parts=4):
    for part, rows in enumerate(np.array_split(np.arange(len(table)), parts)):
        parquet.write_table(table.take(rows), directory / f"{part}.parquet")
    return spark.read.parquet(directory.as_uri())


@pytest.fixture(scope="module")
def frame(spark, tmp_path_factory):
    path = tmp_path_factory.mktemp("stream") / "updates.parquet"
    u, v, delta = STREAM
    columns = {"delta": delta.astype("i1"), "note": u, "V": v.astype("i4"), "u": u}
    parquet.write_table(pa.table(columns), path)
    return spark.read.parquet(path.as_uri()).repartition(10)


def alone(**settings):
    sketch = Sketch(**settings)
    sketch.update(*STREAM)
    return sketch.matching()


def test_a_tree_of_merges_equals_one_process(frame):
    result = find_matching(frame, partitions=10, **TUNED)
    assert result == alone(**TUNED)
    assert not result.exact
    assert result.sketch_bytes > RESULT_LIMIT


def test_rounds_end_in_a_proof_though_a_task_fails(spark, tmp_path):
    def flaky(batches):
        task = TaskContext.get()
        # A worker's parent is its executor's daemon.
        (tmp_path / f"executor-{os.getppid()}").touch()
        for number, batch in enumerate(batches):
            yield batch
            if (task.partitionId(), number) == (1, 2) and (tmp_path / "armed").exists():
                (tmp_path / "armed").rename(tmp_path / "failed")
                raise OSError("a planned failure")

    def arm(state):
        if (state.stage, state.pass_number) == ("solved", 1):
            (tmp_path / "armed").touch()

    (tmp_path / "log").mkdir()
    frame = stored(spark, LOG, tmp_path / "log")
    frame = frame.mapInArrow(flaky, frame.schema)
    result = find_matching(frame, cache=False, progress=arm, **TIGHT)
    assert (tmp_path / "failed").exists()
    assert len(list(tmp_path.glob("executor-*"))) == 2
    assert (result.size, result.updates) == (sketchmatch.find_matching(LOG).size, len(LOG))
    assert verify(LOG, result).exact
    pairs = result.to_spark()
    assert pairs.dtypes == [("src", "string"), ("dst", "string")]
    assert sorted(map(tuple, pairs.collect())) == sorted(result)


def test_an_assignment_with_sparse_ids(spark, tmp_path):
    rng = np.random.default_rng(5)
    workers, jobs = (np.indices((200, 300)).reshape(2, -1) - 100) * 10**12
    costs = rng.integers(10_000, size=len(jobs)) / 100
    table = pa.table({"the cost": costs, "job.id": jobs, "worker": workers})
    options = {"columns": ("worker", 2), "weight": "the cost", "minimize": True, "bipartite": True}
    result = find_matching(stored(spark, table, tmp_path), **options, **TIGHT)
    assert result.passes > 1
    assert (result.size, result.weight) == (200, sketchmatch.find_matching(table, **options).weight)
    assert verify(table, result, **options).exact
    assert result.to_spark().dtypes == [
        ("worker", "bigint"),
        ("job.id", "bigint"),
        ("the cost", "double"),
    ]


def test_the_callers_work_keeps_its_partitions(spark, tmp_path):
    def note(batches):
        (tmp_path / str(TaskContext.get().partitionId())).touch()
        yield from batches

    edges = spark.range(0, 20, 2, 5).selectExpr("id u", "id + 1 v")
    result = find_matching(edges.mapInArrow(note, edges.schema), partitions=1)
    assert (result.size, result.vertices) == (10, 20)
    assert len(list(tmp_path.iterdir())) == 5
    assert not spark.sparkContext._jsc.getPersistentRDDs()


@pytest.mark.parametrize("cache", [False, True])
def test_other_rows_in_a_later_round_are_an_error(spark, tmp_path, cache):
    def drifting(batches):
        for batch in batches:
            if (tmp_path / "drift").exists():
                batch = batch.set_column(0, "u", pa.array(np.roll(batch["u"], 1)))
            yield batch

    def drift(state):
        if state.stage == "solved":
            (tmp_path / "drift").touch()

    (tmp_path / "edges").mkdir()
    frame = stored(spark, pa.table({"u": U, "v": V}), tmp_path / "edges")
    frame = frame.mapInArrow(drifting, frame.schema)
    with pytest.raises(ValueError, match="gave other rows"):
        find_matching(frame, passes=2, memory="900KiB", cache=cache, progress=drift)


def test_through_spark_connect(spark, tmp_path):
    # A process has classic sessions or Connect sessions, not both.
    script = """
import json, sys
from pyspark.sql import SparkSession
from sketchmatch.spark import find_matching
spark = SparkSession.builder.remote(sys.argv[1]).getOrCreate()
result = find_matching(spark.read.parquet(sys.argv[2]), exact=True, memory="1100KiB")
print(json.dumps([result.exact, result.passes > 1, result.to_spark().count()]))
"""
    stored(spark, LOG, tmp_path)
    arguments = [sys.executable, "-c", script, CONNECT_ADDRESS, tmp_path.as_uri()]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [True, True, sketchmatch.find_matching(LOG).size]


def test_dynamic_allocation_is_not_held_to_its_first_executors(spark):
    assert task_count(spark, 10**9) == 2
    starting = SimpleNamespace(
        _sc=SimpleNamespace(defaultParallelism=2), conf={"spark.dynamicAllocation.enabled": "true"}
    )
    assert task_count(starting, 10**9) > 100


def test_auto_is_exact_while_the_edges_fit(frame):
    result = find_matching(frame, vertices=N)
    assert (result.edges, result.size, result.exact) == (alone(vertices=N).edges, N // 2, True)


def test_small_frames(spark):
    edges = spark.sql("SELECT * FROM VALUES (0, 1), (3, 2) AS edges(u, v)")
    assert find_matching(edges, vertices=4).edges == [(0, 1), (2, 3)]
    assert find_matching(edges.limit(0), vertices=4).edges == []
    nothing = edges.selectExpr("string(u) u", "string(v) v").limit(0)
    assert find_matching(nothing, exact=True).to_spark().count() == 0
    with pytest.warns(StreamWarning, match="deleted more often"):
        assert find_matching(edges.selectExpr("*", "-1 AS delta"), vertices=4).edges == []


def test_the_manuals_example_runs(spark):
    manual = (Path(__file__).parents[3] / "docs/distributed.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", manual, re.S)
    exec(code, {"spark": spark})


@pytest.mark.parametrize(
    ("row", "settings", "error", "message"),
    [
        ("0 u, int(NULL) v", {}, ValueError, "^column v holds a null"),
        ("0 u, 10 v", {}, ValueError, "^a value in column v is 10, .* below 10$"),
        ("0 u, 1.0D v", {}, TypeError, "column v must hold integers or strings, not double"),
        ("0 src, 1 dst", {"columns": "src,to"}, ValueError, "`to`"),
        ("0 u, 1 v", {"engine": "akly", "alpha": 4}, ValueError, "auto or tuned"),
        ("0 u, 1 v", {"memory": 1}, ValueError, "too small"),
    ],
)
def test_bad_input(spark, row, settings, error, message):
    with pytest.raises(error, match=message):
        find_matching(spark.sql(f"SELECT {row}"), vertices=10, **settings)
