from duffing.model import Oscillator
from duffing.provenance.job import Job
from duffing.studies.benchmark import tables
from duffing.studies.benchmark.accuracy import exact_moments
from duffing.studies.benchmark.goals import goals_table
from duffing.studies.benchmark.results import read_scores


def main(job: Job) -> None:
    part, exact = job.wildcards["part"], exact_moments(Oscillator(**job.settings["oscillator"]))
    table = {
        "steps": lambda: tables.steps_table(job.read("steps")),
        "moments": lambda: tables.moments_table(job.read("moments"), exact),
        "inference": lambda: tables.inference_table(read_scores(job)),
        "workflow": lambda: tables.workflow_table(job.read("workflow")),
        "files": lambda: tables.files_table(job.read("files")),
        "goals": lambda: goals_table(
            job.read("steps"), read_scores(job), job.read("workflow") | job.read("files")
        ),
    }.get(part, lambda: tables.costs_table(part, job.read(part)))
    table().write(*job.all_outputs)
