from duffing.provenance.job import Job
from duffing.studies.validation.misses import miss_table
from duffing.studies.validation.recordings.blocks import gather
from duffing.studies.validation.scores import score


def main(job: Job) -> None:
    cells, blocks = (job.read_each(n) if n in job.inputs else [] for n in ("cells", "blocks"))
    miss_table([*score(cells), *gather(blocks)]).write(*job.all_outputs)
