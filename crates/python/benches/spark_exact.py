"""An exact job on two local executors, beside a `groupBy` that counts each pair (Linux only).

The frame is a power-law stream between string names, whose oldest insertions are deleted again.
The bytes come from Spark's event log, and the CPU time is that of every process of the job.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

import sketchmatch
from sketchmatch.spark import find_matching

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from cluster import cluster
from streams import skewed

FILES = 16


def write_stream(directory, vertices, rows):
    u, v, delta = skewed(vertices, rows * 5 // 6)
    names = pc.binary_join_element_wise("user", pa.array(np.arange(vertices)).cast("string"), "-")
    directory.mkdir()
    for part, at in enumerate(np.array_split(np.arange(len(u)), FILES)):
        table = pa.table({"u": names.take(u[at]), "v": names.take(v[at]), "delta": delta[at]})
        parquet.write_table(table, directory / f"part-{part}.parquet")


def cpu_seconds(process):
    """Of a process and its descendants, living or not."""
    try:
        fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
        tasks = Path(f"/proc/{process}/task").glob("*/children")
        children = [child for task in tasks for child in task.read_text().split()]
    except OSError:
        return 0
    own = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
    return own + sum(map(cpu_seconds, children))


@contextmanager
def timed(spark, name, times):
    spark.sparkContext.setLocalProperty("benchmark", name)
    wall, cpu = time.monotonic(), cpu_seconds(os.getpid())
    yield
    times[name] = time.monotonic() - wall, cpu_seconds(os.getpid()) - cpu


def shuffled_bytes(log):
    owners, written = {}, Counter()
    for event in map(json.loads, log.read_text().splitlines()):
        if event["Event"] == "SparkListenerJobStart":
            owners |= dict.fromkeys(event["Stage IDs"], event["Properties"].get("benchmark"))
        elif metrics := event.get("Task Metrics"):
            count = metrics["Shuffle Write Metrics"]["Shuffle Bytes Written"]
            written[owners[event["Stage ID"]]] += count
    return written


def compare(directory, memory):
    (directory / "log").mkdir()
    settings = {
        "spark.eventLog.enabled": True,
        "spark.eventLog.dir": (directory / "log").as_uri(),
        "spark.eventLog.compress": False,
        "spark.eventLog.rolling.enabled": False,
    }
    times = {}
    with cluster(directory, settings) as spark:
        frame = spark.read.parquet((directory / "stream").as_uri())
        with timed(spark, "groupBy", times):
            pairs = frame.selectExpr("least(u, v) u", "greatest(u, v) v", "delta")
            edges = pairs.groupBy("u", "v").sum("delta").where("`sum(delta)` > 0").count()
        with timed(spark, "find_matching", times):
            result = find_matching(frame, exact=True, memory=memory, progress=True)
    written = shuffled_bytes(next((directory / "log").glob("app-*")))
    print(f"{edges} edges; {result}")
    print(sketchmatch.verify(directory / "stream", result))
    for name, (wall, cpu) in times.items():
        print(f"{name:14} {wall:6.0f} s, {cpu:6.0f} s of CPU, {written[name] >> 20} MiB shuffled")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--rows", type=int, default=20_000_000)
    parser.add_argument("--memory", default="256MiB")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        write_stream(Path(scratch, "stream"), options.vertices, options.rows)
        compare(Path(scratch), options.memory)


if __name__ == "__main__":
    main()
