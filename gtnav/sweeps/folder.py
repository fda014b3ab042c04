"""A sweep's folder: a manifest that says what it holds, and a journal of the finished networks."""

import fcntl
import json
import os
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from gtnav.base.destinations import cannot_write, check_destination, write_text
from gtnav.base.errors import GtnavError, InputError
from gtnav.base.report import note
from gtnav.graphs import backend
from gtnav.io.old_formats import is_miscounted
from gtnav.schemes import parse_scheme
from gtnav.sweeps.drawn import checksum
from gtnav.sweeps.experiment import Experiment, Totals, Unit, differences
from gtnav.sweeps.workers import RESUME

FORMAT_VERSION = 3
MANIFEST, JOURNAL = "manifest.json", "journal.txt"
_OUTPUTS = ("results", "summary", "scaling", "claims", "schemes", "wheel")
_OUTPUT_SUFFIXES = (".csv", ".png", ".pdf", ".md")
_VERTICES_REDRAWN = 50_000  # Of each model and size, or else one network.


class Journal:
    """A line for each network: a checksum, then JSON. A damaged line is work to do again."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.has_costs = False
        self.finished: dict[Unit, Totals] = {}
        file.seek(0)
        *lines, torn = file.read().split(b"\n")
        for line in lines:
            crc, _, entry = line.partition(b" ")
            if entry and crc == b"%08x" % zlib.crc32(entry):
                unit, totals = json.loads(entry)
                self.finished[Unit(*unit)] = Totals(*totals)
        self._unwritten = b"\n" if torn else b""

    def add(self, results: dict[Unit, Totals]) -> None:
        entries = (json.dumps(result).encode() for result in results.items())
        self._unwritten += b"".join(b"%08x %s\n" % (zlib.crc32(each), each) for each in entries)
        try:
            while self._unwritten:
                self._unwritten = self._unwritten[self._file.write(self._unwritten) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise InputError(f"{cannot_write(self._file.name, error)}; {RESUME}") from None
        self.finished |= results


@contextmanager
def open_folder(folder: Path, experiment: Experiment, costs: bool = True) -> Iterator[Journal]:
    """The folder's journal, for this run alone. The lock ends with the process, however it ends.

    `costs` says whether a new journal is to have bits and load.
    """
    # Before anything is made, so that a refusal changes nothing.
    _read_manifest(folder, experiment)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = (folder / JOURNAL).open("a+b", buffering=0)
    except OSError as error:
        raise cannot_write(folder, error) from None
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder} is in use by another run") from None
        manifest, journal = _read_manifest(folder, experiment), Journal(file)
        check_destination(folder / "results.csv", [".csv"])
        if manifest is None or not journal.finished:
            manifest = {
                "format": FORMAT_VERSION,
                "experiment": experiment.record(),
                "own_models": {name: each.record() for name, each in experiment.own.items()},
                "costs": costs,
                "versions": backend.versions(),
            }
            write_text(folder / MANIFEST, json.dumps(manifest, indent=2) + "\n")
        elif set(experiment.units()) - journal.finished.keys():
            # A later gtnav may go on with the work, as long as its revision is the same.
            ours = {
                name: version for name, version in backend.versions().items() if name != "gtnav"
            }
            if other := differences(ours, manifest["versions"]):
                raise InputError(
                    f"{folder} was begun with {other}; finish it with that, or use another folder"
                )
        _refuse_changed_models(folder, experiment, manifest["own_models"], journal)
        _note_old_counts(folder, experiment, manifest["format"], journal)
        journal.has_costs, had_results = bool(manifest.get("costs")), bool(journal.finished)
        try:
            yield journal
        except GtnavError:
            # If nothing could be done, leave room for a corrected command.
            if not (had_results or journal.finished):
                (folder / MANIFEST).unlink()
                file.truncate(0)
            raise
        except KeyboardInterrupt:
            note(f"stopped; {RESUME}")
            raise


def _read_manifest(folder: Path, experiment: Experiment) -> dict[str, Any] | None:
    """None for a folder without a sweep. Refuses one that holds anything but this experiment."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} has format version {manifest['format']}, "
                "which is newer than this gtnav reads"
            )
        stored, manifest["versions"] = dict(manifest["experiment"]), dict(manifest["versions"])
        own = dict(manifest.get("own_models", {}))
        manifest["own_models"] = {name: dict(record) for name, record in own.items()}
    except FileNotFoundError:
        _refuse_stray_results(folder)
        return None
    except OSError as error:
        raise cannot_write(folder, error) from None
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{folder / MANIFEST} is damaged or not gtnav's; use another folder"
        ) from None
    for key, value in json.loads(json.dumps(experiment.record())).items():
        if stored.get(key) != value:
            raise InputError(
                f"{folder} holds a different experiment ({key}: {stored.get(key)}, not {value}); "
                "use another folder"
            )
    return manifest


def _refuse_changed_models(
    folder: Path, experiment: Experiment, records: dict[str, Any], journal: Journal
) -> None:
    """A function's text leaves out what it calls and reads, so some networks are drawn again."""
    advice = "restore it, or use another folder"
    for name, model in experiment.own.items():
        if model.is_edited(records.get(name, {})):
            raise InputError(f"{name} has changed since {folder} was begun; {advice}")
    redrawn: Counter[tuple[str, int]] = Counter()
    for unit in sorted(journal.finished, key=lambda unit: unit.n):
        if unit.model in experiment.own and redrawn[unit[:2]] < _VERTICES_REDRAWN:
            redrawn[unit[:2]] += unit.n
            if checksum(experiment.network(unit)) != journal.finished[unit].checksum:
                raise InputError(
                    f"{unit.model}, or something that it uses, has changed since {folder} was "
                    f"begun: it draws another network at size {unit.n:,}; {advice}"
                )


def _note_old_counts(folder: Path, experiment: Experiment, format: int, journal: Journal) -> None:
    names = [parse_scheme(spec).name for spec in experiment.schemes]
    costs = (zip(names, each.costs or (), strict=False) for each in journal.finished.values())
    if any(is_miscounted(format, *of_scheme) for of_network in costs for of_scheme in of_network):
        note(
            f"{folder} has the state of some schemes as gtnav 1.1 miscounted it; "
            "another folder would get the corrected bits"
        )


def _refuse_stray_results(folder: Path) -> None:
    for path in sorted(folder.glob("*")):
        is_output = path.stem in _OUTPUTS and path.suffix in _OUTPUT_SUFFIXES
        if is_output or (path.name == JOURNAL and path.stat().st_size):
            raise InputError(
                f"{folder} has {path.name} but no {MANIFEST}, so is left as it is; "
                "use another folder"
            )
