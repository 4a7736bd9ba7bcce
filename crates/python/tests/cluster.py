"""Real Spark for the tests and the benchmark: a driver and two executors, all on loopback."""

import os
import socket
import sys
import time
from contextlib import contextmanager
from unittest import mock

from pyspark.sql import SparkSession


def connect_settings():
    """Settings that also serve Spark Connect, and the address that they serve it at."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = {
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": port,
    }
    return settings, f"sc://127.0.0.1:{port}"


@contextmanager
def cluster(directory, settings, java_options=""):
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.local.dir": directory / "spark",
        "spark.sql.warehouse.dir": directory / "warehouse",
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
        **settings,
    }
    environment = {
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "localhost",
        "PYSPARK_PYTHON": sys.executable,
        "JAVA_TOOL_OPTIONS": f"-XX:+UseSerialGC {java_options}",
    }
    builder = SparkSession.builder.master("local-cluster[2,1,1024]")
    builder = builder.config(map={key: str(value) for key, value in settings.items()})
    with mock.patch.dict(os.environ, environment), builder.getOrCreate() as session:
        deadline = time.monotonic() + 300
        while session.sparkContext._jsc.sc().getExecutorIds().size() < 2:
            assert time.monotonic() < deadline, "the executors did not start"
            time.sleep(0.2)
        yield session
