from pathlib import Path

from duffing.provenance.job import Job
from duffing.provenance.layout import PROJECT
from duffing.studies.benchmark.fit_costs import on_recordings


def main(job: Job) -> None:
    folder = PROJECT / Path(job.settings["folder"]).expanduser()
    job.write("costs", list(on_recordings(job.input("sheet"), folder, job.settings["seed"])))
