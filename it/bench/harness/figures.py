"""Samples, targets, and the table that they end up in."""
import math
import statistics
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    name: str
    size: float
    more_is_better: bool = False

    def show(self, value):
        scaled = value / self.size
        return f"{scaled:,.0f}" if abs(scaled) >= 100 else f"{scaled:.3g}"


MILLISECONDS = Unit("ms", 1e-3)
SECONDS = Unit("s", 1)
COUNT = Unit("", 1)
MEBIBYTES = Unit("MiB", 1 << 20)
PERCENT = Unit("%", 1e-2)
GIGABITS = Unit("Gbit/s", 1e9, more_is_better=True)
PER_SECOND = Unit("a second", 1, more_is_better=True)


@dataclass(frozen=True)
class Samples:
    values: list[float]
    unit: Unit = MILLISECONDS

    @property
    def median(self):
        return statistics.median(self.values)

    @property
    def tail(self):
        """The 99th percentile by nearest rank, which of fewer than 100 values is the worst."""
        ranked = sorted(self.values, reverse=self.unit.more_is_better)
        return ranked[math.ceil(len(ranked) * 0.99) - 1]

    def over(self, other):
        """The median of the rounds' ratios. A machine's speed changes less within a round than between rounds."""
        return statistics.median(own / theirs for own, theirs in zip(self.values, other.values, strict=True) if theirs)

    def __str__(self):
        median = f"{self.unit.show(self.median)} {self.unit.name}".strip()
        if len(self.values) == 1:
            return median
        tail = "p99" if len(self.values) >= 100 else "worst"
        return f"{median} ({tail} {self.unit.show(self.tail)}, n={len(self.values)})"


@dataclass(frozen=True)
class Row:
    what: str
    ours: Samples
    peer: str
    theirs: Samples
    ratio: float
    at_most: float | None = None
    at_least: float | None = None

    def cells(self):
        if self.at_most is not None:
            target, met = f"≤ {self.at_most:g}", self.ratio <= self.at_most
        elif self.at_least is not None:
            target, met = f"≥ {self.at_least:g}", self.ratio >= self.at_least
        else:
            target, met = "", None
        verdict = {True: "met", False: "**missed**", None: ""}[met]
        return [self.what, str(self.ours), f"{self.peer}: {self.theirs}", f"{self.ratio:.3g}", target, verdict]


def interleaved(rounds, *contenders, warm_up=0):
    """Calls each function once per round, in a different order each round. Returns a list of results for each."""
    results = [[] for _ in contenders]
    for number in range(warm_up + rounds):
        for turn in range(len(contenders)):
            index = (number + turn) % len(contenders)
            results[index].append(contenders[index](number))
    return [values[warm_up:] for values in results]


def table(named_rows):
    lines = [["Name", "What", "netmoor", "Against", "Ratio", "Target", ""]]
    lines += [[f"`{name}`", *row.cells()] for name, row in named_rows]
    text = ["| " + " | ".join(cells) + " |" for cells in lines]
    return "\n".join([text[0], "|---" * len(lines[0]) + "|", *text[1:]])
