from duffing.provenance.job import Job
from duffing.studies.validation.scores import score
from duffing.studies.validation.tables import cell_table, study_table


def main(job: Job) -> None:
    scores = score(job.read_each("outcomes"))
    cell_table(scores).write(*job.outputs["cells"])
    study_table(scores).write(*job.outputs["studies"])
