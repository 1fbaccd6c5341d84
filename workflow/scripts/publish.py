from pathlib import Path

from duffing.provenance.job import Job
from duffing.provenance.reference.catalogue import copies_by_target
from duffing.studies.reference import refresh


def main(job: Job) -> None:
    refresh(Path.cwd(), copies_by_target()[job.settings["target"]])
