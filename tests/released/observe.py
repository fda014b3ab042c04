"""What a program can see of gtnav. `python -m tests.released.observe` records it for a release.

Each record names its own commands and schemes, so the lists here may grow with every release.
"""

import inspect
import json
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import typer

import gtnav
from gtnav.cli import app

BY_LENGTH = ["asd", "interval", "tree", "forest:trees=3", "landmark", "cluster:count=3", "table"]
COMMANDS = [
    "compare er:30 --schemes asd --json",
    "route er:30 1 2 --json",
    "info er:30 --json",
    "verify er:30 --schemes asd --json",
    "sweep --sizes 20,30 --models er --networks 2 --out {folder}/sweep --json",
    "reproduce --quick --out {folder}/paper --json",
    "compare er:30 hk:30 --schemes asd,forest:trees=2 --json --packets {folder}/out/packets.csv "
    "--loads {folder}/out/loads.csv --link-loads {folder}/out/links.csv",
    "failures er:30 --schemes asd --fail links:0.1 --json",
    "churn er:30 --events 5 --schemes tree --json --steps {folder}/out/steps.csv",
    "route er:30 1 2 --fail links:0.1 --backtrack all --json",
    "update {stored}/index-2/asd.gt er:30 -o {folder}/out/index.csv --json",
    "lookups er:30 --schemes interval --json",
    "lookups er:30 --schemes interval --lookups directory:copies=2 --fail root --json",
    "route er:30 1 2 --lookup directory --json",
    "churn er:30 --events 5 --schemes tree --lookup ring --json --steps {folder}/out/steps.csv",
]


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def names():
    """Each public name and member, with its parameters if it can be called."""
    found = {}
    for name in gtnav.__all__:
        value = getattr(gtnav, name)
        is_error = inspect.isclass(value) and issubclass(value, Exception)
        found[name] = parameters(value) if callable(value) and not is_error else []
        for member, part in vars(value).items() if inspect.isclass(value) else ():
            if not member.startswith("_"):
                found[f"{name}.{member}"] = parameters(part) if inspect.isfunction(part) else []
    return found


def flags():
    """For each command, every spelling of an option or place of an argument, with its default."""
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        found[name] = {
            str(arguments.index(each)) if each in arguments else spelling: (
                "required" if each.required else repr(each.default)
            )
            for each in command.params
            for spelling in each.opts + each.secondary_opts
        }
    return found


@cache
def fields(command):
    """The keys of a command's JSON and of its rows, and the files and CSV headers it writes."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "out").mkdir()
        stored = Path(__file__).parents[1] / "stored"
        arguments = [word.format(folder=folder, stored=stored) for word in command.split()]
        call = [sys.executable, "-m", "gtnav", *arguments]
        content = json.loads(subprocess.run(call, capture_output=True, check=True).stdout)
        found = list(content)
        for key, rows in content.items():
            if isinstance(rows, list) and rows and isinstance(rows[0], dict):
                found += [f"{key}.{column}" for column in rows[0]]
        for path in sorted(Path(folder).glob("*/*")):
            header = path.read_text().split("\n")[0].split(",") if path.suffix == ".csv" else []
            found += [path.name, *(f"{path.name} {column}" for column in header)]
    return found


def with_lengths():
    graph = gtnav.generate("hk:100", seed=7)
    graph.ep["km"] = graph.new_ep("double", vals=graph.get_edges().sum(axis=1) % 23 / 10 + 0.5)
    return gtnav.load(graph, weight="km")


def records(case):
    """The fields of the exported records."""
    kind, spec = case.split()
    with tempfile.TemporaryDirectory() as folder:
        graph = with_lengths() if kind == "lengths" else "lattice:49"
        gtnav.index(graph, spec, seed=7).save(path := Path(folder, "records.json"))
        content = json.loads(path.read_text())
    found = {"format", "scheme", "seed"} & content.keys()
    parts = [(part, content[part]) for part in ("options", "shared")]
    for record in content["vertices"]:
        parts += [("address", record["address"]), ("own", record["own"])]
        parts += [("links", link) for link in record["links"]]
    return found | {f"{part}.{key}" for part, held in parts for key in held}


if __name__ == "__main__":
    by_length = [f"lengths {spec}" for spec in BY_LENGTH]
    by_hops = [f"hops {spec}" for spec in [*BY_LENGTH, "asu", "asd+", "greedy"]]
    record = {
        "names": names(),
        "flags": flags(),
        "fields": {command: fields(command) for command in COMMANDS},
        "records": {case: sorted(records(case)) for case in [*by_length, *by_hops]},
    }
    sections = (
        f"{json.dumps(section)}: {{\n"
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in record.items()
    )
    print("{" + ",\n".join(sections) + "}")
