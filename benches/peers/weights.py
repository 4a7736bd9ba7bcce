"""Times weighted matching beside LEMON and SciPy, and prints Markdown tables."""

import argparse
import json
import multiprocessing
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

TOP = 10**6
BUDGET = "32MiB"


@dataclass(frozen=True)
class Graph:
    """Random pairs. The family says how they are drawn and weighted."""

    family: str
    vertices: int
    edges: int

    def cells(self) -> str:
        return f"| {self.family} | {self.vertices:,} | {self.edges:,} "


PARTS = {
    "memory": [
        Graph("uniform", 100_000, 1_000_000),
        Graph("uniform", 1_000_000, 3_000_000),
        Graph("closeness", 100_000, 1_000_000),
        Graph("additive", 50_000, 500_000),
        Graph("ties", 100_000, 1_000_000),
    ],
    "assignment": [Graph("assignment", 10_000, 1_000_000), Graph("assignment", 100_000, 1_000_000)],
    "budget": [Graph(name, 20_000, 8_000_000) for name in ("uniform", "closeness", "additive")],
}


@dataclass(frozen=True)
class Run:
    result: dict[str, Any]
    seconds: float
    peak_mib: float

    def cells(self) -> str:
        return f"| {self.seconds:.2f} | {self.peak_mib:.0f} "


def write(graph: Graph, path: Path) -> None:
    import numpy as np

    random = np.random.default_rng(1)
    if graph.family == "assignment":
        # SciPy needs a full matching, so one is planted.
        side = graph.vertices // 2
        u, v = random.integers(side, size=(2, graph.edges))
        u[:side], v[:side] = np.arange(side), random.permutation(side)
        v += side
    else:
        u = random.integers(graph.vertices, size=graph.edges)
        v = (u + random.integers(1, graph.vertices, size=graph.edges)) % graph.vertices
    x, y = random.random((2, graph.vertices))
    share = random.random(graph.edges)
    if graph.family == "additive":
        share = (x[u] + x[v] + share / 10) / 2.1
    elif graph.family == "closeness":
        share = 1 - np.hypot(x[u] - x[v], y[u] - y[v]) / 2**0.5
    weights = 1 + (share * (5 if graph.family == "ties" else TOP)).astype(np.int64)
    with path.open("w") as file:
        for rows in np.array_split(np.column_stack([u, v, weights]), 100):
            file.write("%d %d %d\n" * len(rows) % tuple(rows.ravel().tolist()))


def scipy_assignment(graph: Graph, path: Path) -> tuple[int, float]:
    """The least cost, and the CPU seconds of the solver's call alone."""
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    rows = np.loadtxt(path, dtype=np.int32)
    rows = rows[np.lexsort(rows.T[::-1])]
    # A sparse matrix would add the repeats of a pair, so only the cheapest is kept.
    u, v, costs = rows[np.r_[True, (rows[1:, :2] != rows[:-1, :2]).any(axis=1)]].T
    matrix = csr_array((costs.astype(float), (u, v - graph.vertices // 2)))
    start = time.process_time()
    pairs = min_weight_full_bipartite_matching(matrix)
    return int(matrix[pairs].sum()), time.process_time() - start


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Keeps this process small, since a child's peak memory starts from its parent's."""
    with multiprocessing.Pool(1) as pool:
        return pool.apply(function, arguments)


def measure(*command: str | Path) -> Run:
    with tempfile.NamedTemporaryFile() as output:
        child = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            raise SystemExit(f"failed: {' '.join(map(str, command))}")
        result = apart(read_totals, Path(output.name))
    return Run(result, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def read_totals(path: Path) -> dict[str, Any]:
    fields = json.loads(path.read_text())
    return {key: value for key, value in fields.items() if not isinstance(value, list)}


def agree(ours: Run, weight: int) -> None:
    if not ours.result["exact"] or ours.result["weight"] != weight:
        raise SystemExit(f"the peer found {weight}, and sketchmatch {ours.result}")


def header(*names: str) -> None:
    print("\n| weights | vertices | edges |", " | ".join(names), "|")
    print("|---|" + "--:|" * (2 + len(names)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sketchmatch", type=Path, help="a release build of the command")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--keep", type=Path, help="a folder for the graphs and LEMON's results")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.sketchmatch, arguments.keep or Path(scratch))
        for part in arguments.parts:
            getattr(bench, part)(PARTS[part])


@dataclass(frozen=True)
class Bench:
    sketchmatch: Path
    folder: Path

    def file(self, graph: Graph) -> Path:
        path = self.folder / f"{graph.family}-{graph.vertices}-{graph.edges}.txt"
        if not path.exists():
            apart(write, graph, path.with_suffix(".part"))
            path.with_suffix(".part").rename(path)
        return path

    def ours(self, graph: Graph, *flags: str) -> Run:
        """The median of three runs."""
        command = [self.sketchmatch, "run", self.file(graph), "--threads=1", "--json", *flags]
        return sorted((measure(*command) for _ in range(3)), key=lambda run: run.seconds)[1]

    def lemon(self, graph: Graph) -> Run:
        """One run, since it can take minutes."""
        program, saved = self.folder / "lemon_weighted", self.file(graph).with_suffix(".lemon")
        if not program.exists():
            source = Path(__file__).with_name("lemon_weighted.cpp")
            flags = ["-O3", "-DNDEBUG", "-std=c++17", "-llemon", "-o", program]
            subprocess.run([os.environ.get("CXX", "c++"), source, *flags], check=True)
        if not saved.exists():
            saved.write_text(json.dumps(vars(measure(program, self.file(graph)))))
        return Run(**json.loads(saved.read_text()))

    def memory(self, graphs: list[Graph]) -> None:
        header("sketchmatch, s", "MiB", "LEMON, s", "MiB", "LEMON ÷ sketchmatch")
        for graph in graphs:
            lemon, ours = self.lemon(graph), self.ours(graph, "--weighted")
            agree(ours, lemon.result["weight"])
            ratio = lemon.seconds / ours.seconds
            print(f"{graph.cells()}{ours.cells()}{lemon.cells()}| {ratio:.0f} |", flush=True)

    def assignment(self, graphs: list[Graph]) -> None:
        header("sketchmatch, s", "MiB", "SciPy's call, s", "SciPy ÷ sketchmatch")
        for graph in graphs:
            cost, seconds = apart(scipy_assignment, graph, self.file(graph))
            ours = self.ours(graph, "--minimize")
            agree(ours, cost)
            ratio = seconds / ours.seconds
            print(f"{graph.cells()}{ours.cells()}| {seconds:.2f} | {ratio:.1f} |", flush=True)

    def budget(self, graphs: list[Graph]) -> None:
        header("one pass ÷ best", "bound ÷ best", "s", "passes", "s", "MiB", "LEMON, s", "MiB")
        for graph in graphs:
            flags = ["--weighted", "--memory", BUDGET]
            first, proof = self.ours(graph, *flags), self.ours(graph, *flags, "--exact")
            best, peer = proof.result["weight"], "| | "
            if graph.family == "uniform":
                agree(proof, self.lemon(graph).result["weight"])
                peer = self.lemon(graph).cells()
            found, bound = first.result["weight"] / best, first.result["weight_bound"] / best
            one_pass = f"| {found:.5f} | {bound:.5f} | {first.seconds:.2f} "
            passes = f"| {proof.result['passes']} "
            print(f"{graph.cells()}{one_pass}{passes}{proof.cells()}{peer}|", flush=True)


if __name__ == "__main__":
    main()
