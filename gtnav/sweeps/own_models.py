"""Models that the user writes: functions of a size and a random generator."""

import ast
import inspect
import pickle
import reprlib
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, make_dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import InputError
from gtnav.base.limits import Limits
from gtnav.base.ragged import inverse
from gtnav.base.randomness import Generator
from gtnav.base.report import note
from gtnav.graphs import backend
from gtnav.graphs.as_given import RawGraph
from gtnav.graphs.network import Network
from gtnav.io.loading import read
from gtnav.io.readers.options import ReadOptions
from gtnav.io.types import GraphLike
from gtnav.models import MODELS
from gtnav.sweeps.drawn import DrawnNetwork, checksum

ModelFunction: TypeAlias = Callable[..., GraphLike]
_Models: TypeAlias = str | ModelFunction | Mapping[str, ModelFunction]
ModelsLike: TypeAlias = _Models | Iterable[_Models]


@dataclass(frozen=True)
class OwnModel:
    """It is called as `function(size, rng, **options)`, with the options that its name spells."""

    name: str
    function: ModelFunction
    limits: Limits = field(default_factory=Limits)
    seconds: float = 0  # To draw a network of the least size.

    @classmethod
    def all_in(cls, given: Any, limits: Limits) -> list["OwnModel"]:
        """From a function, or from functions by name."""
        if not isinstance(given, Mapping):
            if not getattr(given, "__name__", "").isidentifier():
                raise InputError("a model's function needs a name; give it as {'name': function}")
            given = {given.__name__: given}
        for name, function in given.items():
            if not (isinstance(name, str) and name.partition(":")[0] and callable(function)):
                raise InputError(
                    f"a dict of models maps names to functions, not {name!r} to "
                    f"{reprlib.repr(function)}; put built-in models in a list beside it"
                )
            if name.partition(":")[0].strip().lower() in MODELS:
                raise InputError(f"{name} is a built-in model; give your function another name")
        return [cls(each, given[name], limits) for name in given for each in specs.expand(name)]

    def true_size(self, size: int) -> int:
        return size

    def _keywords(self) -> dict[str, Any]:
        written = specs.parse_options(self.name.split(":")[1:], self.name)
        if odd := [key for key in written if not key.isidentifier()]:
            raise InputError(f"{self.name}: {odd[0]!r} cannot be the name of an argument")
        return {key: specs.value_of(text) for key, text in written.items()}

    def options(self) -> Any:
        """As the fields of a dataclass, like a built-in model's, and with the defaults."""
        keywords = self._keywords()
        try:
            signature = inspect.signature(self.function)
            signature.bind(0, None, **keywords)
        except TypeError as error:
            raise InputError(
                f"{self.name} cannot be called with a size, a random generator and the options "
                f"in its name: {error}"
            ) from None
        later = list(signature.parameters.values())[2:]
        values = {each.name: each.default for each in later if each.default is not each.empty}
        return make_dataclass("Options", list(values | keywords))(**values | keywords)

    def draw(self, size: int, rng: Generator) -> Network:
        return DrawnNetwork.of_model(self._read(size, rng)[0], self.name, is_connected=False)

    def _read(self, size: int, rng: Generator) -> tuple[RawGraph, list[str]]:
        """The graph by hops, and what its user should know."""
        seed = int(rng.integers(2**31 - 1))
        # graph-tool takes no generator. Python's own cannot be seeded so, as Dask draws from it.
        with backend.seeded(seed), _refusing_exit(f"{self.name}, at size {size:,}"):
            graph = self.function(size, rng, **self._keywords())
            try:
                raw = read(graph, seed, ReadOptions(limits=self.limits))
            except InputError as error:
                raise InputError(f"{self.name}, at size {size:,}: {error}") from None
        has_more = raw.directed or raw.weighted or raw.lengths is not None
        remarks = ["a sweep ignores the directions and lengths of edges"] * has_more + raw.notes
        return _in_order_of_text(replace(raw, lengths=None)), remarks

    def tried(self, size: int, new_rng: Callable[[], Generator]) -> tuple["OwnModel", Network]:
        """With its speed, and a network of it. Refuses one that a seed does not fix."""
        self.options()
        raw, remarks = self._read(size, new_rng())
        start = time.perf_counter()
        again = self.draw(size, new_rng())
        seconds = time.perf_counter() - start
        first = DrawnNetwork.of_model(raw, self.name, is_connected=False)
        if checksum(first) != checksum(again):
            raise InputError(
                f"{self.name} drew two different networks from the same seed; "
                "take all its randomness from the generator that it is given, as by seed=rng"
            )
        if raw.size != size:
            remarks.append(f"it drew {raw.size:,} vertices for n = {size:,}; figures go by n")
        if remarks:
            note(f"{self.name}: {'; '.join(remarks)}")
        return replace(self, seconds=seconds), replace(first, raw=raw)

    def record(self) -> dict[str, Any]:
        """What a manifest says of it."""
        given = inspect.unwrap(self.function)
        function, keywords = (
            (given.func, given.keywords) if isinstance(given, partial) else (given, {})
        )
        return {
            "function": getattr(function, "__name__", type(function).__name__),
            "keywords": {key: reprlib.repr(value) for key, value in keywords.items()},
            "source": _source(function),
        }

    def is_edited(self, record: Mapping[str, Any]) -> bool:
        """Whether its text is known to differ from the record's, comments and layout aside."""
        then, now = record.get("source"), self.record()["source"]
        return bool(then and now) and _plain(str(then)) != now

    def portable(self) -> "OwnModel":
        """For other processes, which may have no way to import the function."""
        import cloudpickle

        try:
            pickled = cloudpickle.dumps(self.function)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(
                f"{self.name} cannot be sent to workers ({error}); run it here, with --jobs 1"
            ) from None
        return replace(self, function=partial(_call_pickled, self.name, pickled))


@contextmanager
def _refusing_exit(where: str) -> Iterator[None]:
    """It would end the sweep as if that were done, even from a worker."""
    try:
        yield
    except SystemExit as stop:
        raise InputError(f"{where}: it called sys.exit({stop.code!r})") from None


def _call_pickled(name: str, pickled: bytes, /, *arguments: Any, **keywords: Any) -> GraphLike:
    try:
        function = pickle.loads(pickled)
    except (ImportError, AttributeError) as error:
        raise InputError(f"a worker cannot load {name} ({error}); install that there") from None
    return function(*arguments, **keywords)


def _in_order_of_text(raw: RawGraph) -> RawGraph:
    """A set of text comes in another order in each process, and would change the results."""
    if raw.names.dtype != object:
        return raw
    order = np.argsort(np.array(list(map(str, raw.names))), kind="stable")
    names, positions = raw.names[order], None if raw.positions is None else raw.positions[order]
    edges = inverse(order)[raw.edges]
    return replace(
        raw, edges=edges, make_names=lambda: names, positions=positions, owner=None, numbers=None
    )


def _source(function: Any) -> str | None:
    """None if Python does not keep it. That of a lambda would be all of its line."""
    if not inspect.isfunction(function) or function.__name__ == "<lambda>":
        return None
    try:
        return _plain(textwrap.dedent(inspect.getsource(function)))
    except OSError:
        return None


def _plain(source: str) -> str | None:
    try:
        return ast.unparse(ast.parse(source))
    except SyntaxError:
        return None
