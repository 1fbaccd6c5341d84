import numpy as np

from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Oscillator
from duffing.provenance.job import Job
from duffing.studies.paper.figures.stays import draw


def main(job: Job) -> None:
    plot = draw(
        np.load(job.input("trajectories"), mmap_mode="r")[0],
        Density.from_dict(job.read("density")),
        Correlation.from_dict(job.read("correlation")),
        Oscillator(**job.settings["oscillator"]),
    )
    plot.save(*job.all_outputs)
