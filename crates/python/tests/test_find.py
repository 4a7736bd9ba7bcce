import gzip
import logging
import os
import re
import signal
import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching
from streams import assert_is_matching, final_edges, planted, write

from sketchmatch import Interrupted, StreamWarning, find_matching

N = 4096
STREAM = planted(N, 200_000)
EDGES = final_edges(*STREAM)
# So small a sketch cannot finish in one pass.
TIGHT = {"engine": "tuned", "alpha": 16}


@pytest.fixture(scope="module", params=["file", "array", "networkx", "scipy"])
def large(request, tmp_path_factory):
    if request.param == "file":
        return write(tmp_path_factory.mktemp("large") / "stream.txt", *STREAM)
    if request.param == "array":
        return np.array(sorted(EDGES))
    graph = nx.empty_graph(N)
    graph.add_edges_from(EDGES)
    return graph if request.param == "networkx" else nx.to_scipy_sparse_array(graph)


def test_more_passes_end_in_a_proof(large, caplog):
    one, two = find_matching(large, **TIGHT), find_matching(large, passes=2, **TIGHT)
    with caplog.at_level(logging.INFO, "sketchmatch"):
        last = find_matching(large, exact=True, **TIGHT)
    for result in one, two, last:
        assert_is_matching(result, EDGES)
    assert (one.passes, one.exact, two.passes) == (1, False, 2)
    assert N / 2 / 16 <= one.size < two.size <= last.size
    assert (last.size, last.exact, len(caplog.messages)) == (N // 2, True, last.passes)
    assert caplog.messages[-1] == f"pass {last.passes}: 2048 edges, of at most 2048"


def test_ctrl_c_after_a_pass_keeps_the_best_matching(large, caplog):
    logger = logging.getLogger("sketchmatch")

    def press_once(_):
        logger.removeFilter(press_once)
        signal.raise_signal(signal.SIGINT)

    logger.addFilter(press_once)
    with caplog.at_level(logging.INFO, "sketchmatch"), pytest.raises(Interrupted) as caught:
        find_matching(large, exact=True, **TIGHT)
    assert_is_matching(caught.value.best, EDGES)
    assert caught.value.best.size >= N / 2 / 16


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_ctrl_c_leaves_a_pipe_that_is_silent(tmp_path):
    pipe, released = tmp_path / "pipe", threading.Event()
    os.mkfifo(pipe)

    def hold_open():
        with pipe.open("w"):
            os.kill(os.getpid(), signal.SIGINT)
            released.wait(60)

    writer = threading.Thread(target=hold_open)
    writer.start()
    with pytest.raises(KeyboardInterrupt):
        find_matching(pipe)
    assert writer.is_alive()
    released.set()
    writer.join()


def test_a_file_gives_the_command_lines_answer(command, tmp_path):
    path = write(tmp_path / "stream.txt", *STREAM)
    printed = command("run", path, "--memory", "1MiB", "--seed", 3, "--json")
    result = find_matching(str(path), memory="1MiB", seed=3)
    assert [list(pair) for pair in result.edges] == printed["matching"]


def test_several_files_are_one_stream(tmp_path):
    (tmp_path / "a.txt").write_text("+ ann bob\n+ bob 7\n")
    (tmp_path / "b.gz").write_bytes(gzip.compress(b"- bob ann\n"))
    (pair,) = find_matching([tmp_path / "a.txt", str(tmp_path / "b.gz")]).edges
    assert set(pair) == {"bob", "7"}


def test_reading_options(tmp_path):
    path = tmp_path / "table"
    path.write_bytes("op,day,a,b\n1,1,é,é\n1,2,x,y\n-1,3,x,y\n".encode("cp1252"))
    options = {"format": "csv", "header": True, "encoding": "latin1", "bipartite": True}
    assert find_matching(path, columns=("a", 4), sign_column="op", **options).edges == [("é", "é")]


def test_a_files_faults_are_told_in_python_terms(tmp_path):
    path = tmp_path / "graph.txt"
    with pytest.raises(FileNotFoundError, match=r"graph\.txt"):
        find_matching(path)
    path.write_text("+ 0 1\n+ 2 3\n+ 4\n")
    with pytest.raises(ValueError, match=r"graph\.txt, line 3"):
        find_matching(path)
    path.write_text("+ a b\n- c d\n")
    with pytest.raises(ValueError, match="give a larger `vertices`"):
        find_matching(path, vertices=3)
    with pytest.warns(StreamWarning, match="the pair c d is deleted"):
        assert find_matching(path).edges == [("a", "b")]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph_keeps_its_nodes(kind):
    names = [(0, "x"), "1", 1, frozenset(), 2.5, -7, "lone"]
    graph = nx.empty_graph(names, kind)
    graph.add_edges_from([(names[i + 1], names[i]) for i in range(5)] * 3 + [("lone", "lone")])
    result = find_matching(graph)
    assert all(graph.has_edge(*pair) for pair in result.edges)
    assert {end for pair in result.edges for end in pair} == set(names[:6])
    assert find_matching(kind(), exact=True).edges == []


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr"])
@pytest.mark.parametrize("shape", [(40, 70), (70, 40), (50, 50)])
def test_a_bipartite_matrix_agrees_with_scipy(shape, layout):
    matrix = sparse.random_array(shape, density=0.03, format="csr", rng=1)
    result = find_matching(matrix.asformat(layout), bipartite=shape == (50, 50))
    rows, columns = zip(*result.edges, strict=True)
    assert all(matrix[pair] for pair in result.edges)
    assert len(set(rows)) == len(set(columns)) == result.size
    assert result.size == (maximum_bipartite_matching(matrix) >= 0).sum()


def test_only_non_zero_entries_are_edges():
    values, rows, columns = [0, 1, -1, -2.5, 9], [0, 2, 2, 5, 6], [1, 3, 3, 4, 6]
    matrix = sparse.coo_matrix((values, (rows, columns)), shape=(7, 7))
    assert find_matching(matrix).edges == [(4, 5)]
    assert matrix.data.tolist() == values


@pytest.mark.parametrize("options", [{}, TIGHT])
def test_an_entry_that_is_stored_many_times_is_one_edge(options):
    matrix = sparse.coo_array(([1] * 300 + [0], ([0] * 300 + [2], [1] * 300 + [3])), shape=(4, 4))
    assert find_matching(matrix, **options).edges == [(0, 1)]


@pytest.mark.parametrize(
    ("graph", "options", "error", "message"),
    [
        (7, {}, TypeError, "expected a path, .* not int"),
        (np.eye(9), {}, ValueError, "scipy.sparse"),
        ([], {}, ValueError, "empty"),
        ("file", {"passes": 0}, ValueError, "passes"),
        ("file", {"passes": 2, "exact": True}, ValueError, "not both"),
        ("file", {"format": "png"}, ValueError, "unknown format"),
        ("file", {"columns": (1, 2, 3)}, ValueError, "pair"),
        (nx.Graph(), {"header": False}, TypeError, "header is for files"),
        (nx.Graph(), {"bipartite": True}, TypeError, "bipartite"),
        (sparse.coo_array([1, 2]), {}, ValueError, "two dimensions"),
        (nx.path_graph(9), {"exact": True, "alpha": 4, "engine": "akly"}, ValueError, "passes"),
    ],
)
def test_bad_arguments(graph, options, error, message):
    with pytest.raises(error, match=message):
        find_matching(graph, **options)


def test_a_budget_too_small_for_passes_names_one_that_does():
    graph = nx.path_graph(N)
    with pytest.raises(ValueError, match="too small") as caught:
        find_matching(graph, exact=True, memory=1000)
    needed = re.search(r'memory="(\w+)"', str(caught.value))[1]
    assert find_matching(graph, exact=True, memory=needed).size == N // 2


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
    examples = [
        code for code in re.findall(r"```python\n(.*?)```", manual, re.S) if "spark" not in code
    ]
    assert examples
    for code in examples:
        exec(code, {})
