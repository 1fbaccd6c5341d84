from duffing.provenance.job import Job
from duffing.studies.validation.scores import score
from duffing.studies.validation.tables import cell_table


def main(job: Job) -> None:
    cell_table(score(job.read_each("outcomes"))).write(*job.all_outputs)
