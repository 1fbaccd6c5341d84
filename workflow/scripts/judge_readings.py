from duffing.inference.volterra.curve import fit_correlation
from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Oscillator
from duffing.provenance.job import Job
from duffing.studies.paper.claims.readings import claims_by_reading, context
from duffing.studies.paper.claims.sweep import Row


def main(job: Job) -> None:
    readings: dict[str, dict[float, Row]] = {}
    densities = map(Density.from_dict, job.read_each("densities"))
    for varied, density in zip(job.read_each("variants"), densities, strict=True):
        truth = Oscillator(**job.settings["oscillator"], A=varied["A"])
        for reading, stored in varied["functions"].items():
            local = Correlation.from_dict(stored)
            row = Row(truth, local, fit_correlation(local, density))
            readings.setdefault(reading, {})[truth.A] = row
    shown = job.settings["correlation_A"]
    claims_by_reading(readings, job.settings["sweep"], shown).write(job.output("claims"))
    context(readings, shown).write(job.output("context"))
