"""What a result offers, its certificate, and progress."""

import dataclasses
import json
import pickle
import pydoc
import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
from scipy import sparse
from streams import skewed

from sketchmatch import Certificate, Interrupted, Matching, find_matching, verify

# Its maximum matching leaves a vertex of the triangle and a leaf of the star free.
EDGES = [(0, 1), (1, 2), (2, 0), (3, 4), (3, 5), (6, 7)]
LARGE = np.column_stack(skewed(8000, 100_000)[:2])


@pytest.mark.parametrize(
    ("pairs", "dtype"),
    [
        ([(0, 1), (2, 3)], np.int64),
        ([(-5, -6)], np.int64),
        ([(0, 2**64 - 1)], np.uint64),
        ([("ann", "bob"), ("é", "7")], object),
    ],
)
def test_conversions_agree(pairs, dtype):
    result = find_matching(pairs)
    rows = list(map(list, pairs))
    assert list(result) == result.edges == pairs
    assert len(result) == len(pairs)
    assert (result.to_numpy().tolist(), result.to_numpy().dtype) == (rows, dtype)
    assert result.to_arrow().to_pylist() == [{"source": u, "target": v} for u, v in pairs]
    assert result.to_pandas().to_dict("records") == result.to_arrow().to_pylist()


def test_an_empty_result():
    result = find_matching(nx.Graph())
    assert result
    assert result.to_numpy().shape == result.to_pandas().shape == result.to_arrow().shape == (0, 2)


def test_nodes_that_are_tuples_stay_whole():
    assert find_matching(nx.grid_2d_graph(1, 2)).to_numpy().tolist() == [[(0, 0), (0, 1)]]


def test_the_list_is_built_only_when_asked_for():
    pairs = np.arange(200_000).reshape(-1, 2)
    tracemalloc.start()
    result = find_matching(pairs)
    before, _ = tracemalloc.get_traced_memory()
    assert result.edges is result.edges
    after, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 20 * before < after


def test_a_result_is_still_a_plain_dataclass():
    result = find_matching(EDGES)
    fields = dataclasses.asdict(result)
    assert json.loads(json.dumps(fields))["size"] == 3
    assert Matching(**fields) == result == pickle.loads(pickle.dumps(result))
    assert dataclasses.replace(result, edges=[(8, 9)]).to_numpy().tolist() == [[8, 9]]
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.edges = []
    manual = pydoc.render_doc(Matching, renderer=pydoc.plaintext)
    assert all(f"    {name}: " in manual for name in fields)


def as_rustworkx(edges):
    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list(edges)
    return graph


GRAPHS = {
    "pairs": list,
    "networkx": lambda edges: nx.relabel_nodes(nx.Graph(edges), lambda node: ("node", node)),
    "igraph": igraph.Graph,
    "named igraph": lambda edges: igraph.Graph.TupleList([(f"v{u}", f"v{v}") for u, v in edges]),
    "rustworkx": as_rustworkx,
    "matrix": lambda edges: sparse.coo_array(([1] * len(edges), np.array(edges).T), shape=(9, 9)),
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_verify_accepts_a_proof_and_nothing_less(kind):
    graph = GRAPHS[kind](EDGES)
    result = pickle.loads(pickle.dumps(find_matching(graph)))
    verdict = verify(graph, result)
    assert (bool(verdict), verdict.exact, verdict.size) == (True, True, 3)

    fewer = verify(graph, result.edges[1:])
    assert (bool(fewer), fewer.exact) == (True, False)
    assert "bound is 3" in verify(graph, result.edges[1:], result.certificate).objection
    (a, _), (b, _), _ = result
    assert "not an edge" in verify(graph, [(a, b)]).objection
    assert "not an edge" in verify(graph, [(a, 99)]).objection
    assert "second time" in verify(graph, result.edges * 2).objection
    larger = GRAPHS[kind]([*EDGES, (0, 8), (1, 8), (2, 8)])
    assert "does not hold" in verify(larger, result).objection


def test_a_wide_matrix_is_verified_by_row_and_column():
    matrix = sparse.csr_array([[0, 1, 0], [1, 0, 0]])
    assert verify(matrix, find_matching(matrix)).exact
    assert not verify(matrix, [(0, 0)])
    assert not verify(matrix, [(3, -2)])


def test_igraph_and_rustworkx_keep_their_names():
    assert find_matching(igraph.Graph.TupleList([("ann", "bob")])).edges == [("ann", "bob")]
    graph = as_rustworkx([(0, 1), (1, 2), (2, 3)])
    graph.remove_node(1)
    assert find_matching(graph).edges == [(2, 3)]


def test_certificates_pass_both_ways_with_the_command(command, tmp_path):
    graph, pairs, proof = (tmp_path / name for name in ("graph", "pairs", "proof"))
    graph.write_text("".join(f"v{u} v{v}\n" for u, v in EDGES))
    command("run", graph, "-o", pairs, "--certificate", proof)
    assert verify(graph, pairs, Certificate.load(proof)).exact

    result = find_matching([(f"v{u}", f"v{v}") for u, v in EDGES])
    pairs.write_text("".join(f"{u} {v}\n" for u, v in result))
    result.certificate.save(proof)
    command("verify", graph, pairs, "--certificate", proof)
    with pytest.raises(ValueError, match="certificate"):
        Certificate(result.certificate.to_json()[:-9])
    assert find_matching(LARGE, memory="900KiB").certificate is None


def test_progress(capsys):
    heard = []
    result = find_matching(LARGE, exact=True, memory="900KiB", progress=heard.append)
    solved = [state for state in heard if state.stage == "solved"]
    assert [state.pass_number for state in solved] == list(range(1, result.passes + 1))
    assert solved[-1].size == solved[-1].upper_bound == result.size
    assert 0 < heard[0].fraction < 1
    assert ("reading", 2) in {(state.stage, state.pass_number) for state in heard}
    assert not capsys.readouterr().err

    find_matching(LARGE, exact=True, memory="900KiB", progress=True)
    assert f"{solved[-1]}\n" in capsys.readouterr().err


def test_ctrl_c_inside_the_input_keeps_the_best_matching():
    reads = iter([LARGE])

    def read():
        for table in reads:
            return table
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        find_matching(read, exact=True, memory="900KiB", vertices=8000)
    assert caught.value.best.passes == 1
    assert verify(LARGE, caught.value.best)
