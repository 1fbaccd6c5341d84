from duffing.inference.result import Fit
from duffing.provenance.job import Job
from duffing.studies.paper.bars import our_bars, published_bars
from duffing.studies.paper.comparison import read_published


def main(job: Job) -> None:
    fits = dict(zip(job.settings["sweep"], map(Fit.from_dict, job.read_each("fits")), strict=True))
    published_bars(read_published(job.input("published"))).write(job.output("published"))
    our_bars(fits).write(job.output("ours"))
