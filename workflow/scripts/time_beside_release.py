from duffing.provenance.job import Job
from duffing.studies.benchmark.fit_costs import beside_release


def main(job: Job) -> None:
    job.write("costs", list(beside_release(job.input("program"), **job.settings)))
