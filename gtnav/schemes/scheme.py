"""What a scheme is. Code outside `schemes/` asks it these things, and never tests its class."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Generic, Self

from gtnav.base.jit import Array
from gtnav.base.randomness import Generator
from gtnav.graphs.network import Network
from gtnav.graphs.roots import RULES
from gtnav.routing.packets import Log
from gtnav.routing.walker import AnyView, Walker
from gtnav.schemes.checks import check_well_formed
from gtnav.schemes.costs import Costs
from gtnav.schemes.labels import Labels
from gtnav.schemes.record_fields import RecordFields
from gtnav.schemes.repairer import Repairer


@dataclass(frozen=True, kw_only=True)
class Scheme(ABC, Generic[AnyView]):
    """Subclasses are frozen dataclasses, and their fields are the scheme's options."""

    name: ClassVar[str]
    delivers: ClassVar[bool] = True  # Whether every packet arrives on a whole network.
    has_labels: ClassVar[bool] = True
    has_sight: ClassVar[bool] = True  # Whether a vertex holds anything of its neighbours'.
    searches: ClassVar[bool] = False  # Whether a packet costs a search of much of the graph.
    # What keeps its labels up with a changing graph. Without one it is indexed afresh.
    repairer: ClassVar[Callable[..., Repairer] | None] = None
    is_addressed_by_name: ClassVar[bool] = False  # If so, it needs no lookup.
    uses_lengths: ClassVar[bool] = False  # If not, it is shown the network without its lengths.
    stores_lengths: ClassVar[bool] = False  # If so, its bits grow with their precision.
    uses_chance: ClassVar[bool] = True  # If not, one indexing serves all repeats.
    uses_positions: ClassVar[bool] = False
    runs_users_code: ClassVar[bool] = False  # If so, it runs on one thread, and is not stored.

    # The options of every scheme: a device's budget, which holds through all updates.
    limit: int | None = None  # On any one vertex's bits.
    total_limit: int | None = None  # On those and a lookup's together, when they are exported.
    header_limit: int | None = None  # On any one packet's bits.
    name_bits: int | None = None  # What a name takes, if names are not 1..n.

    @property
    def guarantee(self) -> str:
        return "every packet arrives"

    @property
    def repairs_locally(self) -> bool:
        return self.repairer is not None

    @property
    def has_one_tree(self) -> bool:
        """Whether the labels' `parent` is a single tree that spans the network."""
        return hasattr(self, "root")

    @classmethod
    def worth_trying(cls, network: Network, limit: int | None) -> list[str]:
        """The options that `choose` tries where a vertex has `limit` bits, as written after the
        name. A scheme that has none is tried only if it is asked for."""
        if cls.searches or not cls.delivers:
            return []
        own = getattr(cls, "root", None)
        roots = ("closeness", "degree", "center") if own in RULES else ()
        return ["", *(f"root={rule}" for rule in roots if rule != own)]

    @property
    def is_renumbered(self) -> bool:
        """Whether its indices have no gaps, so that a newcomer renumbers others."""
        return getattr(self, "bits", 1) is None

    def settled_on(self, network: Network) -> Self:
        """With the options that it leaves to the network. It may refuse that, or remark on it."""
        return self

    def indexing_seconds(self, network: Network) -> float:
        """Roughly, if that is much more than a few searches take."""
        return 0

    @abstractmethod
    def label(self, network: Network, rng: Generator) -> Labels:
        """Index the network. This may look at all of it."""

    @abstractmethod
    def walker(self, network: Network, labels: Labels) -> Walker[AnyView]:
        """The rule, with all that it may read. It follows from the labels, without chance."""

    @abstractmethod
    def costs(self, network: Network, walker: Walker[AnyView]) -> Costs:
        """The bits of all that the rule reads."""

    @abstractmethod
    def record_fields(
        self, network: Network, walker: Walker[AnyView], names: list[str]
    ) -> RecordFields:
        """What each vertex stores, for the exported records."""

    def upgraded(self, network: Network, labels: Labels) -> tuple[Self, Labels]:
        """From labels that were stored in a format before 4."""
        return self, labels

    def check_labels(self, network: Network, labels: Labels) -> None:
        """Raise GuaranteeError unless the labels are safe to walk on."""
        check_well_formed(network, labels)

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        """Raise GuaranteeError if delivered packets broke the guarantee."""
