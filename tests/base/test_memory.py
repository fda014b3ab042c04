"""No run takes more memory than the process may have, and no default row ends a run."""

import subprocess
import sys

import pytest

import gtnav
from gtnav.base import memory
from gtnav.schemes.ranges import effort
from tests.support import ENVIRONMENT, needs_jit

UNDER_A_LIMIT = """
import resource, sys
from gtnav.base.memory import check_memory

resource.setrlimit(getattr(resource, sys.argv[1]), (10**10, 10**10))
check_memory(10**8, "little", "")
check_memory(6 * 10**9, "much", "do less")
"""
EXACT = "ranges:budget=exact"


@pytest.mark.skipif(min(memory._limits()) < 10**10, reason="the machine has less than the limit")
@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_the_limits_of_the_process_are_heeded(kind):
    call = [sys.executable, "-c", UNDER_A_LIMIT, kind]
    errors = subprocess.run(call, env=ENVIRONMENT, capture_output=True, text=True, check=False)
    assert "much would take about 6.0 GB of memory, and 5.0 GB can be spared" in errors.stderr


@pytest.mark.parametrize(
    ("line", "file"),
    [("0::/jobs/7", "jobs/memory.max"), ("4:memory:/jobs/7", "memory/memory.limit_in_bytes")],
)
def test_so_are_those_of_a_container(line, file, tmp_path, monkeypatch):
    (tmp_path / "own").write_text(line)
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).write_text("400000000\n")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_OWN_CGROUPS", tmp_path / "own")
    with pytest.raises(gtnav.InputError, match=r"0\.2 GB can be spared"):
        memory.check_memory(3 * 10**8, "this", "")


@pytest.fixture
def little_to_spare(monkeypatch):
    monkeypatch.setattr(memory, "_LEAST_SPARED", 0)


@needs_jit
@pytest.mark.parametrize(
    "run",
    [
        gtnav.compare,
        lambda graph, **few: gtnav.compare(graph, null=True, **few),
        lambda graph, **few: gtnav.failures(graph, fail="links:0.1", **few),
        gtnav.choose,
    ],
)
def test_a_default_row_that_is_too_large_is_left_out(run, little_to_spare, caplog):
    table = run("er:500", pairs=50, repeats=2, seed=1)
    assert "is left out: exact tables" in caplog.text
    assert table.scheme.str.startswith("ranges").any()
    assert not table.scheme.str.startswith(EXACT).any()


@needs_jit
def test_a_row_that_was_named_is_not(little_to_spare):
    assert gtnav.compare("er:500", EXACT, repeats=1, null=True, seed=1).ratio.tolist() == [1]


def test_update_refuses_what_index_refuses(monkeypatch):
    nav = gtnav.index("er:20", EXACT, seed=1)
    monkeypatch.setattr(effort, "_MOST_HOURS", 1e-8)
    for work in (lambda: gtnav.index("er:200", EXACT), lambda: nav.update("er:200")):
        with pytest.raises(gtnav.InputError, match="exact tables for 200 vertices would take"):
            work()
