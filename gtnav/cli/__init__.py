"""The `gtnav` command. Commands import what they need when they run, so that --help is quick."""

import atexit
import gc
import logging
import os
import sys
from typing import Annotated, NoReturn

import typer

from gtnav.base import inputs
from gtnav.base.errors import GtnavError, GuaranteeError
from gtnav.base.interrupts import remembering_interrupts
from gtnav.cli import choosing, experiments, measuring, networks
from gtnav.cli.help import GroupedHelp
from gtnav.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    experiments.reproduce,
    choosing.choose,
    measuring.compare,
    measuring.failures,
    measuring.churn,
    measuring.lookups,
    networks.index,
    networks.update,
    networks.route,
    networks.generate,
    networks.info,
    experiments.sweep,
    experiments.verify,
):
    app.command(cls=GroupedHelp)(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"gtnav {__version__}")
        raise typer.Exit


@app.callback()
def _gtnav(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Navigation in indexed networks: how short do routes get, for how little state?

    Exit status: 0 done, 1 a check failed, 2 bad input or usage.
    """


def _fail(cause: object, status: int) -> NoReturn:
    from gtnav.base.report import printable

    print(f"gtnav: error: {printable(cause)}", file=sys.stderr)
    sys.exit(status)


def main() -> None:
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(threads, "1")  # --jobs decides how many cores are used.
    atexit.register(gc.freeze)  # Collecting garbage on the way out takes up to a second.
    notes = logging.StreamHandler()
    notes.setFormatter(logging.Formatter("gtnav: note: %(message)s"))
    logging.getLogger("gtnav").handlers = [notes]
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with remembering_interrupts(), inputs.for_one_command():
            app(prog_name="gtnav")
    except KeyboardInterrupt:
        sys.exit(130)
    except GuaranteeError as error:
        _fail(error, 1)
    except (GtnavError, ImportError, OSError) as error:
        _fail(error, 2)
    except MemoryError:
        _fail("out of memory; use a smaller graph, fewer schemes or --jobs 1", 2)
