"""What `choose` picks, and what a user names, still holds after an update."""

import networkx as nx
import pytest

import gtnav
from gtnav.schemes import parse_scheme
from gtnav.schemes.options import described
from tests.support import needs_jit

pytestmark = needs_jit
FEW = {"pairs": 100, "repeats": 2, "seed": 1}


def needs(navigator):
    return gtnav.compare(navigator, pairs="all", repeats=1).iloc[0]


@pytest.mark.parametrize("family", ["asd", "interval", "cluster"])
def test_a_newcomer_changes_no_address_where_the_budget_has_room(family):
    best = gtnav.choose("hk:100", max_state="2KB", schemes=family, **FEW).iloc[0]
    nav = gtnav.index("hk:100", best.scheme, seed=1)
    changed = [nav.update(add_links=[("new", str(v))]).changes.changed for v in range(0, 100, 7)]
    assert best.keeps_addresses and not any(changed)


def test_where_it_has_none_that_is_said(cli):
    _, output, _ = cli("choose", "hk:64", "--max-header", "7", "--schemes", "asd", "--pairs", "50")
    assert "Choose asd" in output and ":bits=" not in output
    assert "no room for newcomers" in output.replace("\n", " ")


@pytest.mark.parametrize("family", ["asd", "tree", "landmark", "table", "rpl", "ranges", "cluster"])
def test_every_update_keeps_the_budget_or_fails(family):
    first = gtnav.choose("disk:80", schemes=family, **FEW).iloc[0]
    state, header = int(first.state_bits_max), int(first.header_bits_max)
    table = gtnav.choose("disk:80", schemes=family, max_state=state, max_header=header, **FEW)
    nav = gtnav.index("disk:80", table.scheme[0], seed=1)
    with pytest.raises(gtnav.InputError, match="limit="):
        for leaf in range(200):
            nav = nav.update(add_links=[(f"new{leaf}", table.fullest[0])])
            assert needs(nav).state_bits_max <= state and needs(nav).header_bits_max <= header


def test_an_update_over_the_budget_writes_nothing(cli, write, tmp_path):
    write("a b\nb c\nc d\n", "old.txt")
    write("a b\nb c\nc d\nb e\nb f\n", "new.txt")
    cli("index", "old.txt", "--scheme", "asd:bits=8:limit=24", "-o", "net.gt")
    before = (tmp_path / "net.gt").read_bytes()
    status, _, errors = cli("update", "net.gt", "new.txt", "-o", "net.gt")
    assert status == 2 and "'b' needs 40 bits, over limit=24" in errors
    assert (tmp_path / "net.gt").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "given", "bits"),
    [("10.0.0.{}", None, 64), ("10.0.0.{}", 32, 32), ("{}00", None, 64), ("{}", None, None)],
)
def test_by_name_a_name_is_as_wide_as_a_key_unless_names_are_numbers(name, given, bits):
    ring = [(name.format(a + 1), name.format(b + 1)) for a, b in nx.cycle_graph(20).edges]
    expected = 5 + 19 if bits is None else bits + 19 * (bits + 1)
    options = {"schemes": "table:links=first", "name_bits": given, **FEW}
    best = gtnav.choose(ring, by_name=True, max_state=expected, **options).iloc[0]
    assert best.state_bits_max == expected == gtnav.lookups(ring, **options).state_bits_max[0]
    with pytest.raises(gtnav.InputError, match="over limit"):
        gtnav.index(ring, best.scheme).update(add_links=[("new", name.format(1))])


@pytest.mark.parametrize("family", ["asd", "asu", "asd+", "tree", "rpl"])
def test_a_named_root_returns_with_its_vertex(family, tmp_path):
    links = [(f"v{a}", f"v{b}") for a, b in nx.karate_club_graph().edges]
    gtnav.index(links, family, root="v16").update(remove_vertices=["v16"]).save(tmp_path / "a.gt")
    without = gtnav.index(tmp_path / "a.gt").update(add_links=[("v3", "v9")])
    assert without.root_name != "v16" and gtnav.verify(without).holds.all()
    assert without.update(links).root_name == "v16"


def test_so_it_does_in_a_history():
    whole, without = [(1, 2), (2, 3), (3, 4), (4, 5)], [(2, 3), (3, 4), (4, 5)]
    steps = gtnav.churn([whole, without, without, whole, whole], "tree:root=1", by_step=True)
    assert steps.afresh.tolist() == [True, False, True, False]


@pytest.mark.parametrize("root", ["fc00::1", "a,b", "degree/closeness", "@x%41", "degree", " a"])
@pytest.mark.parametrize("spec", ["asd:limit=900", "forest:trees=2"])
def test_a_printed_name_is_accepted(spec, root):
    nav = gtnav.index([(root, "p"), ("p", "q")], spec, root="@degree" if root == "degree" else root)
    name = described(nav._indexing.scheme, nav._indexing.network)
    assert parse_scheme(name) == nav._indexing.scheme
    assert gtnav.compare([(root, "p"), ("p", "q")], name).root.tolist() == [root]


@pytest.mark.parametrize("name_bits", [None, 16])
def test_a_lookup_that_has_outgrown_the_budget_is_not_exported(name_bits, tmp_path):
    asked = {"schemes": "asd:bits=12", "lookups": "directory:homes=1", "by_name": True, **FEW}
    asked["name_bits"] = name_bits
    needed = int(gtnav.choose("er:30", **asked).state_bits_max[0])
    best = gtnav.choose("er:30", max_state=needed, **asked).iloc[0]
    nav = gtnav.index("er:30", best.scheme, seed=1)
    nav.save(tmp_path / "fits.json", lookup=best.lookup)
    grown = nav.update(add_links=[("new", "0"), ("new", "newer"), ("newer", "newest")])
    with pytest.raises(gtnav.InputError, match=f"over total_limit={needed}"):
        grown.save(tmp_path / "over.json", lookup=best.lookup)
    assert not (tmp_path / "over.json").exists()
