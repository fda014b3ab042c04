"""Histories of links, and the signed networks that look like them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gtnav
from gtnav.io.loading import read, read_with_history
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.tables import edge_list
from tests.support import edge_set, named_edges


def links(raw):
    return edge_set(*(map(str, raw.names[edge]) for edge in raw.edges))


def events(raw):
    names, ends, added, times, *_ = raw.history
    rows = zip(ends, added, times, strict=True)
    return [(*map(str, names[pair]), bool(is_added), time) for pair, is_added, time in rows]


@given(
    st.lists(st.permutations("abcd").map(lambda names: names[:2]), min_size=1),
    st.randoms(),
    st.sampled_from([0, 2**20]),
)
def test_any_history_gives_its_final_state(write, pairs, random, scan_above):
    state, history = set(), []
    for time, pair in enumerate(pairs):
        state ^= {frozenset(pair)}
        history.append((*pair, frozenset(pair) in state, time))
    rows = [f"{u} {v} {'+1' if added else '-1'} {time}\n" for u, v, added, time in history]
    random.shuffle(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(edge_list, "SCAN_ABOVE_BYTES", scan_above)
        raw = read_with_history(write("".join(rows)), 0)
    assert events(raw) == history and links(raw) == state
    assert set(raw.names) == set().union(*state) and "final state" in raw.notes[-1]


def test_a_link_stays_while_either_direction_does(write):
    raw = read(write("% asym\n1 2 1 5\n2 1 1 6\n2 3 1 6\n1 2 -1 7\n2 3 -1 8\n"), 0)
    assert events(raw) == [("1", "2", True, 5), ("2", "3", True, 6), ("2", "3", False, 8)]
    assert links(raw) == edge_set("12")


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("1 2 1 5\n2 3 1 6\n", {}, ""),
        ("1 2 1 5\n2 3 -1 6\n", {}, "--format events"),
        ("% sym signed\n1 2 1 5\n2 3 1 5\n2 3 -1 6\n", {}, ""),
        ("1 2 1 5\n2 3 1 5\n2 3 -1 6\n", {"format": "edgelist"}, ""),
    ],
)
def test_signs_and_weights_are_no_history(text, options, said, write):
    raw = read(write(text), 0, ReadOptions(**options))
    assert raw.history is None and links(raw) == edge_set("12", "23")
    assert said in "".join(raw.notes)


def test_published_histories(networks):
    series = networks.parent / "series"
    last_day = gtnav.load(max((series / "as-733").iterdir()))
    assert links(read(series / "out.as-733-events.xz", 0)) == named_edges(last_day)
    for path in (series / "nycmesh").iterdir():
        raw = read(path, 0, ReadOptions(weight=3, default_weight=1))
        assert len(raw.lengths) == len(read(path, 0).edges) == path.read_text().count("\n") - 1
