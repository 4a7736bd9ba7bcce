"""Seeded streams, and checks of a result that share nothing with the package."""

import pickle
from collections import Counter

import numpy as np


def planted(vertices, noise, seed=1):
    """A perfect matching among random edges, a third of which are deleted again, shuffled."""
    rng = np.random.default_rng(seed)
    pairs = rng.permutation(vertices).reshape(-1, 2)
    others = np.unique(np.sort(rng.integers(vertices, size=(noise, 2))), axis=0)
    deleted = others[::3, ::-1]
    ends = np.concatenate([pairs, others, deleted])
    delta = np.repeat([1, -1], [len(pairs) + len(others), len(deleted)])
    order = rng.permutation(len(ends))
    return ends[order, 0], ends[order, 1], delta[order]


def final_edges(u, v, delta):
    counts = Counter()
    for a, b, change in zip(u.tolist(), v.tolist(), delta.tolist(), strict=True):
        counts[min(a, b), max(a, b)] += change
    return {pair for pair, count in counts.items() if count > 0}


def write(path, u, v, delta):
    rows = zip(u.tolist(), v.tolist(), delta.tolist(), strict=True)
    path.write_text("".join(f"{'+' if d > 0 else '-'} {a} {b}\n" for a, b, d in rows))
    return path


def assert_is_matching(result, edges):
    ends = [end for pair in result.edges for end in pair]
    assert len(set(ends)) == len(ends) == 2 * result.size
    assert all((a, b) in edges or (b, a) in edges for a, b in result.edges)


def state(sketch):
    """Every byte of a sketch."""
    return pickle.dumps(sketch)


def skewed(vertices, insertions, seed=1):
    """Power-law edges, repeats included, of which the oldest fifth are deleted again."""
    rng = np.random.default_rng(seed)
    ranks = (vertices * rng.random((insertions, 2)) ** 3.5).astype(np.int64)
    ends = rng.permutation(vertices)[ranks]
    ends = np.concatenate([ends, ends[: insertions // 5]])
    return ends[:, 0], ends[:, 1], np.repeat([1, -1], [insertions, insertions // 5])
