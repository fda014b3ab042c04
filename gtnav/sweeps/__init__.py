"""Experiments over models, sizes and schemes, which survive interruption."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor
from contextlib import closing, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from gtnav.base.destinations import PathLike, write_text
from gtnav.base.errors import GtnavError, InputError
from gtnav.base.limits import Limits
from gtnav.base.report import note, progress, warn_if_long
from gtnav.base.threads import settle_jobs
from gtnav.graphs import backend
from gtnav.io.exports import as_csv
from gtnav.schemes import PAPER_SCHEMES
from gtnav.sweeps.cluster import run_on_cluster
from gtnav.sweeps.experiment import Experiment, Totals, Unit, run_batch
from gtnav.sweeps.folder import Journal, open_folder
from gtnav.sweeps.own_models import ModelsLike
from gtnav.sweeps.workers import RESUME, Task, run_locally, run_on

if TYPE_CHECKING:  # Workers import this package, and need neither tables nor figures.
    import pandas as pd

WAIT_SECONDS = 60.0
_WORTH_WORKERS_SECONDS = 4


class DaskClient(Protocol):
    def get_executor(self) -> Executor: ...


ExecutorLike: TypeAlias = Executor | DaskClient | str  # Text is a Dask scheduler's address.


def sweep(
    models: ModelsLike,
    *,
    sizes: Iterable[int] | str,
    schemes: Iterable[str] | str = PAPER_SCHEMES,
    networks: int = 100,
    pairs: int = 100,
    out: PathLike,
    seed: int = 0,
    jobs: int | None = None,
    executor: ExecutorLike | None = None,
    wait: float = WAIT_SECONDS,
    limits: Mapping[str, int] | None = None,
    name_bits: int | None = None,
) -> "pd.DataFrame":
    """Measure how schemes scale, over many networks of several models and sizes.

    Work is saved as it is done, and the same call continues it. The results are the same wherever
    they are computed.

    Parameters
    ----------
    models : ModelsLike
        Models with their options but no size, such as ``["er", "hk:triad=0/0.5"]``. One of your
        own is a function of a size and a ``numpy.random.Generator`` that returns a graph.
    sizes : iterable of int, or str
        The numbers of vertices.
    schemes : iterable of str, or str, optional
        Names with options. By default the paper's four: ``asd``, ``asu``, ``rnd`` and ``deg``.
    networks : int, default 100
        How many networks to draw of each model and size.
    pairs : int, default 100
        How many pairs to draw on each network.
    out : PathLike
        The folder for the saved work, the tables and the figures.
    seed : int, default 0
        Fixes all that is random.
    jobs : int, optional
        How many local processes to use; by default one for each core.
    executor : ExecutorLike, optional
        Where to run instead: a ``concurrent.futures`` executor, a Dask client, or the address of a
        Dask scheduler.
    wait : float, default 60
        For how many seconds a cluster may be without workers.
    limits : mapping of str to int, optional
        Other limits on the size of a network, as in `load`.
    name_bits : int, optional
        Charge this for every name or key that is held or carried. By default names are 1..n.

    Returns
    -------
    pandas.DataFrame
        A row for each network and scheme, with its hops, bits and load, a column for each option
        that a name spells out, and the network's edges, clustering and spread of degrees.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     results = sweep("er", sizes=[16, 32], schemes="asd", networks=2, out=folder)
    >>> results.n.tolist()
    [16, 16, 32, 32]
    """
    experiment = Experiment.checked(
        models, sizes, schemes, networks, pairs, seed, Limits.of(limits), name_bits
    )
    folder = Path(out).expanduser()
    with completed(experiment, folder, jobs, executor, wait) as (results, summary, _):
        from gtnav.plots.style import save_both
        from gtnav.plots.sweep import draw_sweep

        for stem, figure in draw_sweep(summary):
            save_both(figure, folder / stem)
        return results


@contextmanager
def completed(
    experiment: Experiment,
    folder: Path,
    jobs: int | None,
    executor: Any,
    wait: float,
    side_job: Callable[[], None] = lambda: None,
    *,
    costs: bool = True,
) -> Iterator[tuple["pd.DataFrame", "pd.DataFrame", dict[Unit, Totals]]]:
    """Finish the experiment and write its tables, and keep the folder locked for more.

    Gives the results, their summary and the totals behind them. `side_job` runs once, if possible
    while the workers are busy. `costs` asks for bits and load.
    """
    jobs = settle_jobs(jobs)
    if not (executor is None or isinstance(executor, str) or hasattr(executor, "submit")):
        raise InputError(
            f"the executor must be an executor, a Dask client or an address, not {executor!r}"
        )
    with open_folder(folder, experiment, costs) as journal:
        if costs and any(each.structure is None for each in journal.finished.values()):
            lacking = "the networks' edges and clustering" if journal.has_costs else "bits and load"
            note(f"{folder} was begun without {lacking}, so their columns stay empty")
        side_job = cache(side_job)
        _finish(experiment, journal, jobs, executor, wait, side_job)
        side_job()

        from gtnav.sweeps.results import results_table, summarise

        results = results_table(experiment, journal.finished, costs or journal.has_costs)
        summary = summarise(results)
        write_text(folder / "results.csv", as_csv(results))
        write_text(folder / "summary.csv", as_csv(summary, float_format="%.6g"))
        yield results, summary, journal.finished


def _finish(
    experiment: Experiment,
    journal: Journal,
    jobs: int,
    executor: Any,
    wait: float,
    side_job: Callable[[], None],
) -> None:
    units = experiment.units()
    missing = [unit for unit in units if unit not in journal.finished]
    if journal.finished:
        note(f"{len(units) - len(missing):,} of {len(units):,} networks are already done")
    if not missing:
        return
    seconds = sum(experiment.seconds(missing))
    jobs = jobs if seconds > _WORTH_WORKERS_SECONDS else 1
    warn_if_long(seconds / jobs, "it can be stopped and continued")
    sent = experiment if executor is None and jobs == 1 else experiment.portable()
    tasks: list[Task] = [
        partial(run_batch, sent, batch, backend.versions(), journal.has_costs)
        for batch in experiment.batches(missing)
    ]
    with (
        progress("sweeping", seconds * 1.000001) as bar,
        closing(_run(tasks, jobs, executor, wait)) as results,
    ):
        for result in results:
            # Dask delivers named tuples as plain ones.
            finished = {Unit(*unit): Totals(*totals) for unit, totals in result.items()}
            journal.add(finished)
            bar.update(sum(experiment.seconds(finished)))
            side_job()


def _run(tasks: list[Task], jobs: int, executor: Any, wait: float) -> Generator[Any, None, None]:
    if executor is None:
        yield from run_locally(tasks, jobs)
    elif isinstance(executor, str) or hasattr(executor, "get_executor"):
        yield from run_on_cluster(executor, tasks, wait)
    else:
        try:
            yield from run_on(executor, tasks)
        except BrokenExecutor:
            raise GtnavError(f"a worker of the executor died; {RESUME}") from None
