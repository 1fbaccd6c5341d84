"""A random force with a correlation time. A is its strength at low frequencies."""

from collections.abc import Iterator

from duffing.inference.likelihood.blocks.block import Block, Clues, Proposal, Section, Values
from duffing.inference.likelihood.blocks.lag import TIME, Lag, starts


class ColouredForce(Block):
    # More than a lag's, which has the same spectrum and is the commoner.
    kind, place, evidence = "coloured_force", "force", 8.0
    declared = (TIME,)

    def sections(self, values: Values) -> list[Section]:
        rate = 1 / values["time"]
        return [Section((rate,), (rate, 1.0))]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        # Only a nonlinear force tells the two apart.
        if clues.nonlinear and (lags := clues.present(Lag)) and not clues.present(cls):
            yield Proposal(cls(), {"time": starts(clues)[-1]}, lags[:1])

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        return bool(values["time"] * rate < 1)
