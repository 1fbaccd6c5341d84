from duffing.inference.volterra.stages import Correlation
from duffing.model import Oscillator
from duffing.provenance.job import Job
from duffing.studies.paper.figures.readings import draw


def main(job: Job) -> None:
    stored = job.read("variants")["functions"]
    functions = {reading: Correlation.from_dict(data) for reading, data in stored.items()}
    draw(functions, Oscillator(**job.settings["oscillator"])).save(*job.all_outputs)
