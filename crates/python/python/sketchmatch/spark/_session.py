"""What is asked of a session, in ways that work from PySpark 3.5 on, and through Spark Connect."""

from __future__ import annotations

import re
from typing import Any

import pyarrow as pa
import pyspark
from pyspark.sql import SparkSession

# Where the number of task slots is unknown, a task gets a few seconds of rows, within these bounds.
_ROWS_PER_TASK = 1 << 23
_FEWEST_TASKS, _MOST_TASKS = 8, 1024

# The most that the driver's JVM is asked to hold at once. Its default heap is 1 GiB.
_FETCH_BYTES = 64 << 20


def _setting(session: SparkSession, key: str, default: str) -> str:
    try:
        return session.conf.get(key, default) or default
    except Exception:
        # Hosted Spark refuses to tell most of its settings, each host with an error of its own.
        return default


def task_count(session: SparkSession, rows: int) -> int:
    """How many tasks should share a round."""
    # Spark Connect has no context.
    context = vars(session).get("_sc")
    cores_per_task = float(_setting(session, "spark.task.cpus", "1"))
    slots = int(context.defaultParallelism / cores_per_task) if context else 0
    if context and _setting(session, "spark.dynamicAllocation.enabled", "").lower() != "true":
        return max(1, slots)
    return max(slots, _FEWEST_TASKS, min(-(-rows // _ROWS_PER_TASK), _MOST_TASKS))


def fetch_bytes(session: SparkSession) -> int:
    """How much one job may bring to the driver."""
    limit = _setting(session, "spark.driver.maxResultSize", "1g").strip().lower()
    found = re.fullmatch(r"(\d+)([kmgtp]?)b?", limit)
    size = int(found[1]) << (10 * " kmgtp".index(found[2] or " ")) if found else 0
    return min(size // 2 or _FETCH_BYTES, _FETCH_BYTES)


def to_frame(table: pa.Table, session: SparkSession | None) -> Any:
    session = session or SparkSession.active()
    types = {pa.int64(): "bigint", pa.float64(): "double"}
    table = table.cast(
        pa.schema([(f.name, f.type if f.type in types else pa.string()) for f in table.schema])
    )
    schema = ", ".join(f"c{at} {types.get(f.type, 'string')}" for at, f in enumerate(table.schema))
    rows = table.rename_columns([f"c{at}" for at in range(table.num_columns)])
    if not rows.num_rows:
        rows = []
    elif pyspark.__version__.startswith("3."):
        rows = rows.to_pandas()
    return session.createDataFrame(rows, schema).toDF(*table.column_names)
