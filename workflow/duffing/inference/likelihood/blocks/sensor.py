"""A sensor of velocity or of acceleration. Only the user can state it."""

from duffing.inference.likelihood.blocks.block import Block, Section, Values
from duffing.inference.likelihood.parameters import Parameter


class Sensor(Block):
    kind = "sensor"
    declared = (Parameter("derivative"),)

    def sections(self, values: Values) -> list[Section]:
        return [Section((0.0, 1.0), (1.0,))] * round(values["derivative"])
