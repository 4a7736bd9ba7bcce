"""Weights, with NetworkX and SciPy as the oracles."""

from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import rustworkx
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from sketchmatch import find_matching, verify

OBJECTIVES = [{}, {"largest": True}, {"minimize": True}]


def random_graph(scale):
    graph = nx.gnm_random_graph(60, 90, seed=2)
    weights = np.random.default_rng(2).integers(-20, 100, graph.number_of_edges()) * scale
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights.tolist(), strict=True)), "score")
    return graph


def optimum(graph, largest=False, minimize=False):
    signed = nx.Graph()
    edges = graph.edges(data="score")
    signed.add_weighted_edges_from((u, v, -w if minimize else w) for u, v, w in edges)
    pairs = nx.max_weight_matching(signed, maxcardinality=largest or minimize)
    return sum(graph.edges[pair]["score"] for pair in pairs)


def as_file(graph, directory):
    nx.to_pandas_edgelist(graph).to_csv(directory / "scores.csv", index=False)
    return directory / "scores.csv", "score"


def as_rustworkx(graph, _):
    other = rustworkx.PyGraph()
    other.extend_from_weighted_edge_list(list(graph.edges(data="score")))
    return other, True


KINDS = {
    "file": as_file,
    "pandas": lambda graph, _: (nx.to_pandas_edgelist(graph), "score"),
    "triples": lambda graph, _: (list(graph.edges(data="score")), True),
    "networkx": lambda graph, _: (graph, "score"),
    "igraph": lambda graph, _: (igraph.Graph.from_networkx(graph), "score"),
    "rustworkx": as_rustworkx,
    "matrix": lambda graph, _: (nx.to_scipy_sparse_array(graph, weight="score"), True),
}


@pytest.mark.parametrize("objective", OBJECTIVES, ids=str)
@pytest.mark.parametrize("scale", [1, 0.25])
@pytest.mark.parametrize("kind", KINDS)
def test_each_input_and_objective(kind, scale, objective, tmp_path):
    graph = random_graph(scale)
    source, weight = KINDS[kind](graph, tmp_path)
    result = find_matching(source, weight=weight, **objective)
    assert result.exact
    assert result.weight == result.weight_bound == optimum(graph, **objective)
    assert type(result.weight) is type(scale)
    assert result.weights == [graph.edges[pair]["score"] for pair in result]
    assert result.to_pandas().iloc[:, 2].tolist() == result.weights

    verdict = verify(source, result, weight=weight, **objective)
    assert (verdict.exact, verdict.weight) == (True, result.weight)
    raised = [(u, v, w + 1) for (u, v), w in zip(result, result.weights, strict=True)]
    assert not verify(source, raised, weight=weight, **objective)


def test_an_assignment_in_passes_agrees_with_scipy():
    costs = np.random.default_rng(3).integers(0, 10_000, (300, 400))
    rows, columns = np.indices(costs.shape).reshape(2, -1)
    matrix = sparse.coo_array((costs.ravel(), (rows, columns)))
    table = pa.table({"worker": rows, "job": columns, "cost": costs.ravel()})
    for source, options in (matrix, {}), (table, {"bipartite": True, "weight": "cost"}):
        result = find_matching(source, minimize=True, exact=True, memory="1MiB", **options)
        assert (result.size, result.exact, result.passes > 1) == (300, True, True)
        assert result.weight == costs[linear_sum_assignment(costs)].sum()
        assert result.weights == [costs[pair] for pair in result]


def test_weights_come_back_as_they_were_given():
    floats = np.random.default_rng(4).random(50).tolist()
    for weights in floats, [2**53, 1], [Decimal("0.10"), Decimal("12.05")]:
        ends = np.arange(len(weights)) * 2
        result = find_matching(pa.table({"u": ends, "v": ends + 1, "weight": weights}), weight=True)
        assert result.weights == [w if isinstance(w, int) else float(w) for w in weights]


def test_the_best_of_parallel_edges_counts_until_it_is_deleted():
    graph = nx.MultiGraph([(0, 1, {"weight": 3}), (0, 1, {"weight": 5})])
    assert find_matching(graph, weight=True).weight == 5
    assert find_matching(graph, minimize=True).weight == 3
    log = pd.DataFrame({"u": 0, "v": 1, "weight": [3, 5, 5], "delta": [1, 1, -1]})
    assert find_matching(log, weight=True).weight == 3


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        (nx.Graph([("a", "b")]), {}, ValueError, r"\('a', 'b'\) has no weight"),
        (nx.Graph([(0, 1, {"weight": "7"})]), {}, ValueError, "the weight '7'"),
        (igraph.Graph([(0, 1)]), {}, ValueError, r"\(0, 1\) has no weight"),
        (sparse.csr_array([[0, np.inf]]), {}, ValueError, r"\(0, 1\) has the weight inf"),
        (sparse.csr_array([[0, 1j]]), {}, TypeError, "complex"),
        (sparse.eye(2), {"weight": "score"}, TypeError, "weight=True"),
        ([(0, 1, 1), (2, 3, None)], {}, ValueError, "row 2"),
        ([(0, 1)], {}, ValueError, "no column 3"),
        ([(0, 1, 1)], {"engine": "tuned"}, ValueError, "weight"),
        ([(0, 1, 1)], {"largest": True, "minimize": True}, ValueError, "not both"),
    ],
)
def test_bad_weights(source, options, error, message):
    with pytest.raises(error, match=message) as caught:
        find_matching(source, **{"weight": True, **options})
    assert "--" not in str(caught.value)
