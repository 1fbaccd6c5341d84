"""A random force with a correlation time. A is its strength at low frequencies."""

from collections.abc import Iterator

from duffing.inference.likelihood.blocks.block import Block, Clues, Proposal, Section, Values
from duffing.inference.likelihood.blocks.lag import TIME, Lag, starts
from duffing.inference.likelihood.blocks.lowpass import Lowpass
from duffing.inference.likelihood.blocks.shutter import Shutter


class ColouredForce(Block):
    # More than a lag's, which has the same spectrum and is the commoner.
    kind, place, evidence = "coloured_force", "force", 8.0
    declared, subtle = (TIME,), True

    def sections(self, values: Values) -> list[Section]:
        rate = 1 / values["time"]
        return [Section((rate,), (rate, 1.0))]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        filters = [block for block in clues.present(Lag, Lowpass, Shutter) if not block.stated]
        if clues.nonlinear and filters and not clues.present(cls):
            yield Proposal(cls(), {"time": starts(clues)[-1]}, filters[:1])

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        return bool(values["time"] * rate < 1)
