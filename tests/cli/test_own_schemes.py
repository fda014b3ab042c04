"""Faults in a file of the user's own schemes."""

import pytest

SOURCE = """import sys, gtnav
mine = gtnav.CustomScheme("mine", lambda graph, rng: {}, lambda view: {})
{}
"""
LABELS, HOP, EXIT = "[0, 1, 2, 3]", "view.neighbours[-1]", "sys.exit(0)"


@pytest.mark.parametrize(
    ("parts", "scheme", "cause"),
    [
        ((EXIT, HOP, ""), "mine.py", "line 2: it called sys.exit(0)"),
        ((LABELS, EXIT, ""), "mine.py", "line 2: it called sys.exit(0)"),
        ((LABELS, HOP, EXIT), "mine.py", "line 3: it called sys.exit(0)"),
        ((LABELS, HOP, ""), "mine.py:mine:sight=False", "takes no options"),
    ],
)
def test_an_exit_or_an_option_is_one_error(parts, scheme, cause, cli, write):
    write(SOURCE.format(*parts), "mine.py"), write("1 2\n2 3\n3 4\n")
    status, _, errors = cli("compare", "graph.txt", "--schemes", scheme)
    assert status == 2 and cause in errors and len(errors.splitlines()) == 1
