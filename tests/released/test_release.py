"""All that a release offered keeps working. A release's record is never regenerated."""

import json
from pathlib import Path

import pytest

from gtnav.io.readers.options import ReadKeywords, ReadOptions
from tests.released import observe
from tests.support import needs_jit

READING = {name: getattr(ReadOptions(), name) for name in ReadKeywords.__annotations__}
READING["limits"] = None
RELEASES = {
    path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))
}


def each_recorded(section):
    cases = [
        pytest.param(key, then, id=f"{release}-{key}")
        for release, record in RELEASES.items()
        for key, then in record.get(section, {}).items()
    ]
    return pytest.mark.parametrize(("key", "then"), cases)


@each_recorded("names")
def test_public_names_and_their_arguments(key, then):
    now = observe.names()[key]
    if "VAR_KEYWORD" in (kind for _, kind, _ in now):  # The keywords of `load` go there.
        now += [[name, "KEYWORD_ONLY", repr(default)] for name, default in READING.items()]
    positional = [each for each in then if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional
    assert [each for each in then if each not in now] == []
    added = (each for each in now if each not in then)
    assert all(default is not None or kind == "VAR_KEYWORD" for _, kind, default in added)


@each_recorded("flags")
def test_commands_and_their_flags(key, then):
    now = observe.flags()[key]
    # On a command line 1000 and '1000' are the same default.
    assert all(now[flag].strip("'") == default.strip("'") for flag, default in then.items())
    assert "required" not in (now[flag] for flag in now.keys() - then.keys())


@needs_jit
@each_recorded("fields")
def test_output_fields(key, then):
    assert set(then) <= set(observe.fields(key))


@needs_jit
@each_recorded("records")
def test_exported_records_keep_their_fields(key, then):
    assert set(then) <= observe.records(key)
