"""Sweeps: the same bytes however the work is split, stopped or spread."""

import os
import resource
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import distributed
import pandas as pd
import psutil
import pytest

import gtnav
from gtnav.graphs import backend
from gtnav.sweeps.experiment import Experiment
from gtnav.sweeps.folder import FORMAT_VERSION, open_folder
from gtnav.sweeps.workers import run_locally
from tests.support import COMMAND, ENVIRONMENT, needs_jit, wait_until

STORED = Path(__file__).parents[1] / "stored"
SMALL = {"sizes": [16, 17, 30], "schemes": "asd,rnd", "networks": 3, "pairs": 9}
LONG = {"sizes": "2000", "schemes": "asu,rnd", "networks": 120, "pairs": 300}


def small(out, **changes):
    return gtnav.sweep("lattice,hk:triad=0.5", out=out, **SMALL | {"jobs": 1} | changes)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def results(folder):
    return (folder / "results.csv").read_bytes()


def agrees_with(stored, folder):
    """To the last digit, in the columns that the stored results have."""
    then = pd.read_csv(stored / "results.csv", dtype=str)
    return pd.read_csv(folder / "results.csv", dtype=str)[then.columns].equals(then)


def journal_lines(folder):
    return (
        (folder / "journal.txt").read_bytes().count(b"\n")
        if (folder / "journal.txt").exists()
        else 0
    )


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    gtnav.sweep("er", out=(folder := tmp_path_factory.mktemp("whole")), jobs=1, **LONG)
    return results(folder)


@contextmanager
def started(folder, *options, **how):
    arguments = [f"--{key}={value}" for key, value in LONG.items()]
    command = [*COMMAND, "sweep", "--models=er", *arguments, f"--out={folder}", *options]
    with subprocess.Popen(
        command,
        env=ENVIRONMENT,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        **how,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_tables(tmp_path):
    table = small(tmp_path)
    written = pd.read_csv(tmp_path / "results.csv")
    assert list(written)[:7] == [
        "model",
        "n",
        "network",
        "scheme",
        "pairs",
        "mean_hops",
        "mean_distance",
    ]
    pd.testing.assert_frame_equal(written, table)
    assert written[written.model == "lattice"].n.tolist() == [16] * 6 + [25] * 6
    first, rows = pd.read_csv(tmp_path / "summary.csv").iloc[0], written.iloc[0:6:2]
    expected = (
        rows.mean_hops.mean(),
        rows.mean_hops.sem(),
        rows.mean_hops.sum() / rows.mean_distance.sum(),
    )
    assert (first.mean_hops, first.mean_hops_se, first.ratio) == pytest.approx(expected, rel=1e-5)
    assert {"scaling.png", "scaling.pdf"} <= contents(tmp_path).keys()


def test_a_row_depends_on_nothing_beside_it(tmp_path):
    with ThreadPoolExecutor(2) as executor:
        whole = small(tmp_path / "whole", executor=executor)
    part = small(tmp_path / "part", sizes=[30], schemes=["rnd"], networks=2)
    assert len(part.merge(whole)) == len(part) == 4


def test_damaged_journal_lines_are_done_again(tmp_path):
    small(tmp_path)
    expected, journal = results(tmp_path), tmp_path / "journal.txt"
    journal.write_bytes(
        journal.read_bytes().replace(b"[0, 0]", b"[1, 0]", 1).replace(b"], [", b"], [9", 1)[:-9]
    )
    small(tmp_path)
    lines = journal_lines(tmp_path)
    small(tmp_path)
    assert results(tmp_path) == expected and journal_lines(tmp_path) == lines


@pytest.mark.parametrize(
    "change", [{"seed": 1}, {"pairs": 8}, {"networks": 4}, {"schemes": "asd"}, {"sizes": [16]}]
)
def test_another_experiment_is_refused(change, tmp_path):
    shutil.copytree(STORED / "sweep-1", tmp_path, dirs_exist_ok=True)
    before = contents(tmp_path)
    with pytest.raises(gtnav.InputError, match=f"different experiment .{next(iter(change))}"):
        small(tmp_path, **change)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("results.csv", "mine", "no manifest"),
        ("manifest.json", "[]", "damaged"),
        ("manifest.json", '{"format": 99}', "newer"),
    ],
)
def test_a_foreign_folder_is_left_alone(name, text, cause, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(gtnav.InputError, match=cause):
        small(tmp_path)
    assert contents(tmp_path) == {name: text.encode()}


def test_a_command_that_could_do_nothing_can_be_corrected(tmp_path):
    with pytest.raises(gtnav.InputError, match="unknown vertex"):
        small(tmp_path, schemes="asd:root=500")
    assert len(small(tmp_path)) == 30


def test_a_folder_in_use_is_refused(tmp_path):
    experiment = Experiment(("er",), (9,), ("asd",), 1, 1, 0)
    with open_folder(tmp_path, experiment), pytest.raises(gtnav.InputError, match="in use"):
        gtnav.sweep("er", sizes=[9], schemes="asd", networks=1, pairs=1, out=tmp_path)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_version_opens_but_takes_no_other_revision_in(version, tmp_path):
    stored = STORED / f"sweep-{version}"
    shutil.copytree(
        stored, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("results.csv")
    )
    small(tmp_path)
    assert agrees_with(stored, tmp_path)

    (tmp_path / "journal.txt").write_bytes(begun := (stored / "journal.txt").read_bytes()[:-100])
    with pytest.raises(gtnav.InputError, match=r"was begun with .*revision"):
        small(tmp_path)
    assert (tmp_path / "journal.txt").read_bytes() == begun


def test_a_later_gtnav_of_the_same_revision_goes_on(tmp_path, monkeypatch):
    whole, ours = small(tmp_path), backend.versions()
    (tmp_path / "journal.txt").write_bytes((tmp_path / "journal.txt").read_bytes()[:-100])
    monkeypatch.setattr(backend, "versions", lambda: ours | {"numpy": "99.0"})
    with pytest.raises(gtnav.InputError, match="was begun with numpy"):
        small(tmp_path)
    monkeypatch.setattr(backend, "versions", lambda: ours | {"gtnav": "99"})
    pd.testing.assert_frame_equal(small(tmp_path), whole)


@needs_jit
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_continues_and_leaves_no_workers(stop, tmp_path, undisturbed):
    hear_interrupts = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
    with started(tmp_path, "--jobs=2", preexec_fn=hear_interrupts) as process:
        wait_until(lambda: journal_lines(tmp_path))
        workers = psutil.Process(process.pid).children()
        process.send_signal(stop)
        assert "Traceback" not in process.communicate(timeout=60)[1] and process.returncode != 0
    wait_until(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    assert journal_lines(tmp_path) < LONG["networks"]
    gtnav.sweep("er", out=tmp_path, jobs=3, **LONG)
    assert results(tmp_path) == undisturbed


@needs_jit
def test_a_run_continues_after_a_full_disk(tmp_path, undisturbed):
    no_room = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (2000, 2000))
    with started(tmp_path, "--jobs=1", preexec_fn=no_room) as process:
        assert "the same command continues" in process.communicate()[1] and process.returncode == 2
    gtnav.sweep("er", out=tmp_path, jobs=1, **LONG)
    assert results(tmp_path) == undisturbed


def die_once(marker):
    if not marker.exists():
        marker.touch()
        os._exit(1)
    return "survived"


def test_a_dead_worker_is_retried_and_then_reported(tmp_path, caplog):
    assert sorted(run_locally([partial(die_once, tmp_path / "died"), partial(str, 1)], 2)) == [
        "1",
        "survived",
    ]
    assert "a worker died" in caplog.text
    with pytest.raises(gtnav.GtnavError, match="keep dying"):
        list(run_locally([partial(os._exit, 1), partial(os._exit, 2)], 2))


@contextmanager
def cluster(workers, tmp_path):
    """A scheduler and worker processes on loopback, which are not restarted if they die."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": True}
    with (
        distributed.LocalCluster(n_workers=0, **options) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        command = [COMMAND[0], "-m", "distributed.cli.dask_worker", local.scheduler_address]
        command += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        processes = [
            subprocess.Popen(command, env=ENVIRONMENT, cwd=tmp_path, stderr=subprocess.DEVNULL)
            for _ in range(workers)
        ]
        try:
            wait_until(lambda: len(client.nthreads()) == workers)
            yield client, processes
        finally:
            for process in processes:
                process.kill()
                process.wait()


@needs_jit
def test_dask_survives_a_killed_worker(tmp_path, undisturbed):
    out = tmp_path / "out"
    with (
        cluster(2, tmp_path) as (client, workers),
        started(out, f"--scheduler={client.scheduler.address}") as process,
    ):
        wait_until(lambda: journal_lines(out) or process.poll() is not None)
        workers[0].kill()
        assert journal_lines(out) < LONG["networks"]
        errors = process.communicate(timeout=240)[1]
        assert process.returncode == 0, errors
    assert results(out) == undisturbed


def test_dask_workers_of_another_version_are_refused(tmp_path):
    with cluster(1, tmp_path) as (client, _):
        client.run(exec, "import gtnav.version; gtnav.version.RESULTS_REVISION = 0")
        with pytest.raises(gtnav.GtnavError, match="a worker has revision 0"):
            small(tmp_path / "out", executor=client)
        with pytest.raises(gtnav.GtnavError, match="a worker has revision 0"):
            small(tmp_path / "out", executor=client.get_executor())
    assert journal_lines(tmp_path / "out") == 0


def test_a_cluster_without_workers_does_not_hang(tmp_path):
    with cluster(0, tmp_path) as (client, _), pytest.raises(gtnav.GtnavError, match="no workers"):
        small(tmp_path / "out", executor=client, wait=0)


def test_a_lost_scheduler_does_not_hang(tmp_path):
    out = tmp_path / "out"
    with (
        cluster(0, tmp_path) as (client, _),
        started(out, f"--scheduler={client.scheduler.address}") as process,
    ):
        assert any("no workers" in line for line in process.stderr)
        client.cluster.close()
        assert (
            "scheduler was lost" in process.communicate(timeout=240)[1] and process.returncode == 2
        )


def test_state_that_a_release_miscounted_is_kept_and_said(tmp_path, caplog):
    shutil.copytree(stored := STORED / "sweep-2-interval", tmp_path, dirs_exist_ok=True)
    gtnav.sweep("er", sizes=[20, 30], schemes="asd,interval", networks=2, pairs=9, out=tmp_path)
    assert agrees_with(stored, tmp_path) and "miscounted" in caplog.text


def test_a_sweep_of_release_1_2_opens(tmp_path, caplog):
    stored = STORED / "release-1.2" / "sweep"
    for name in ("manifest.json", "journal.txt"):
        shutil.copy(stored / name, tmp_path)
    small(tmp_path, schemes="asd,tree")
    assert agrees_with(stored, tmp_path) and "miscounted" not in caplog.text
