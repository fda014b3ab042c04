"""Commands on many networks: reproduce, sweep and verify."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from gtnav.cli import options as shared
from gtnav.cli.json_output import print_json, records
from gtnav.cli.own_models import with_own_models
from gtnav.cli.reports import print_checks, print_claims, print_summary


def reproduce(
    quick: Annotated[bool, Option("--quick", help="A few seconds' taste.")] = False,
    out: Annotated[
        str | None,
        shared.output_option(
            metavar="DIR", help="By default results/paper, or results/paper-quick."
        ),
    ] = None,
    seed: shared.Seed = 0,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    wait: shared.Wait = 60,
    as_json: shared.AsJson = False,
) -> None:
    """Redo Holme's paper: data, figures and claims."""
    import pandas as pd

    from gtnav.paper import reproduction

    out = out or ("results/paper-quick" if quick else "results/paper")
    claims = reproduction.reproduce(
        out, quick=quick, seed=seed, jobs=jobs, executor=scheduler, wait=wait
    )
    if as_json:
        print_json({"claims": records(claims), "out": out})
    else:
        summary = pd.read_csv(Path(out, "summary.csv").expanduser())
        print_claims(claims, summary.networks.min())
        print(f"Data, figures and claims are in {out}")


def sweep(
    sizes: Annotated[str, Option(metavar="N,N", help="Numbers of vertices.")],
    out: Annotated[
        str, shared.output_option(metavar="DIR", help="The folder for this experiment.")
    ],
    models: Annotated[
        str,
        Option(
            metavar="A,B",
            help=f"From {shared.MODEL_NAMES}; options as in hk:triad=0/0.5; or FILE.py.",
        ),
    ] = "er,lattice,ba,hk",
    schemes: Annotated[
        str,
        Option(metavar="A,B", help=f"From {shared.SCHEME_NAMES}; options as in forest:trees=4."),
    ] = "asd,asu,rnd,deg",
    networks: Annotated[int, Option(metavar="K", help="Networks of each model and size.")] = 100,
    pairs: Annotated[int, Option(metavar="N", help="Pairs on each network.")] = 100,
    seed: shared.Seed = 0,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    wait: shared.Wait = 60,
    limit: shared.Limit = None,
    name_bits: shared.NameBits = None,
    as_json: shared.AsJson = False,
) -> None:
    """Run schemes over models and sizes. The same command continues a stopped run."""
    from gtnav import sweeps
    from gtnav.sweeps.results import summarise

    results = sweeps.sweep(
        with_own_models(models),
        sizes=sizes,
        schemes=schemes,
        networks=networks,
        pairs=pairs,
        out=out,
        seed=seed,
        jobs=jobs,
        executor=scheduler,
        wait=wait,
        limits=shared.limits_of(limit),
        name_bits=name_bits,
    )
    if as_json:
        print_json({"summary": records(summarise(results)), "out": out})
    else:
        print_summary(summarise(results))
        print(f"Data and figures are in {out}")


@shared.reads_graph()
def verify(
    graph: Annotated[str | None, Argument(metavar="[GRAPH]", help=shared.GRAPH_HELP)] = None,
    schemes: Annotated[
        str | None,
        Option("--schemes", "--scheme", metavar="A,B", help="By default a stored index's, or all."),
    ] = None,
    pairs: Annotated[int, Option(metavar="N", help="Packets to send.")] = 1000,
    root: shared.Root = None,
    seed: shared.StoredSeed = None,
    jobs: shared.Jobs = None,
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Check the guarantees on GRAPH, or on models as a self-test."""
    from gtnav.base import randomness
    from gtnav.cli.own_schemes import with_own
    from gtnav.experiments.verification import run_checks
    from gtnav.io.readers.options import ReadOptions

    settled, options = randomness.Seed.of(seed, default=0), ReadOptions.of(reading)
    checks = run_checks(graph, with_own(schemes), pairs, root, settled, jobs, options)
    if as_json:
        print_json({"checks": records(checks), **checks.attrs})
    else:
        print_checks(checks)
    raise Exit(0 if checks.holds.all() else 1)
