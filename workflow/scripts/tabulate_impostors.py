from duffing.provenance.job import Job
from duffing.studies.validation.scores import score
from duffing.studies.validation.tables import impostor_table


def main(job: Job) -> None:
    impostor_table(score(job.read_each("outcomes"))).write(*job.all_outputs)
