"""No command writes over a file that it reads."""

import subprocess
from pathlib import Path

import pytest

import gtnav
from tests.support import COMMAND, ENVIRONMENT

FILES = {
    "m.csv": "source,target\na,b\nb,c\nc,d\n",
    "n.csv": "source,target\na,b\nb,c\nc,a\nc,d\n",
    "p.csv": "source,target\na,d\n",
    "xy.csv": "name,x,y\na,0,0\nb,1,0\nc,2,0\nd,3,1\n",
    "days/1.csv": "source,target\na,b\nb,c\n",
    "days/3.csv": "source,target\na,b\na,c\n",
    "cut.svg": "a b\n",
}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "days").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "alias.csv").symlink_to("p.csv")
    yield
    assert {name: (tmp_path / name).read_text() for name in FILES} == FILES


@pytest.mark.parametrize(
    "command",
    [
        "index m.csv -o ./m.csv",
        "index m.csv --scheme ranges --pairs p.csv -o p.csv",
        "index m.csv --scheme ranges --pairs p.csv -o alias.csv",
        "index m.csv --scheme greedy --coords xy.csv -o xy.csv",
        "churn days --steps days/3.csv",
        "churn m.csv n.csv --pairs p.csv --steps p.csv",
        "compare m.csv n.csv --schemes asd --loads n.csv",
        "failures m.csv --schemes asd --fail cut.svg --plot cut.svg",
        "route m.csv a d --fail cut.svg --plot cut.svg",
        "choose m.csv --pairs cut.svg --plot cut.svg",
    ],
)
def test_it_is_refused_before_any_work(command, cli, files):
    status, output, errors = cli(*command.split())
    assert (status, output) == (2, "")
    assert "it is the input" in errors


def test_standard_input_is_an_input(files, tmp_path):
    with (tmp_path / "m.csv").open() as given:
        call = [*COMMAND, "index", "-", "-o", "m.csv"]
        done = subprocess.run(call, stdin=given, cwd=tmp_path, env=ENVIRONMENT, capture_output=True)
    assert done.returncode == 2


def test_only_an_update_replaces_a_stored_index(cli, files):
    cli("index", "m.csv", "-o", "x.gt")
    stored = Path("x.gt").read_bytes()
    assert cli("index", "x.gt", "--scheme", "tree", "-o", "x.gt")[0] == 2
    assert cli("update", "x.gt", "n.csv", "-o", "n.csv")[0] == 2
    assert Path("x.gt").read_bytes() == stored
    assert cli("update", "x.gt", "n.csv", "-o", "x.gt")[0] == 0
    assert Path("x.gt").read_bytes() != stored


def test_python_keeps_inputs_too(files, tmp_path):
    nav = gtnav.index(tmp_path / "m.csv", "ranges", pairs=tmp_path / "p.csv")
    for name in ("m.csv", "p.csv"):
        with pytest.raises(gtnav.InputError, match="it is the input"):
            nav.save(tmp_path / name)
    nav.save(stored := tmp_path / "x.gt")
    gtnav.index(stored).update(add_links=[("d", "e")]).save(stored)
    assert gtnav.index(stored).route("a", "e").hops == 4
