from duffing.provenance.job import Job
from duffing.studies.benchmark.traps import SPHERES, fit_series, stored_series


def main(job: Job) -> None:
    case, program, lock = job.wildcards["case"], job.input("program"), job.input("lock")
    peers = ["Pylake"] if case in SPHERES else ["Pylake", "Tweezepy"]
    with stored_series(case, **job.settings) as path:
        fits = {peer: fit_series(program, peer, case, path, lock) for peer in peers}
    job.write("fits", fits)
