from duffing.inference.result import Fit
from duffing.provenance.job import Job
from duffing.studies.paper.comparison import pair_cells, read_published
from duffing.studies.paper.figures.estimates import draw


def main(job: Job) -> None:
    fits = dict(zip(job.settings["sweep"], map(Fit.from_dict, job.read_each("fits")), strict=True))
    published = read_published(job.input("published"))
    draw(pair_cells(fits, **job.settings["oscillator"], published=published)).save(*job.all_outputs)
