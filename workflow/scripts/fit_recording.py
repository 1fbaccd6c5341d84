"""Fit one row of the sample sheet. A row that cannot be fitted gets its cause as the result."""

import traceback
from typing import Any

from matplotlib.figure import Figure

from duffing.errors import InputError
from duffing.inference.fitting import fit
from duffing.inference.result import FORMAT_VERSION
from duffing.plots.sheet import diagnostic_sheet, failure_sheet
from duffing.plots.style import save_figure
from duffing.provenance.job import Job
from duffing.recordings.options import check_logarithm
from duffing.recordings.reading import read
from duffing.recordings.samples import Sample, parse_options


def main(job: Job) -> None:
    sample, paths = Sample(**job.settings["sample"]), job.inputs.get("files", [])
    try:
        if not paths:
            raise InputError(sample.absence())
        record, sheet = fit_sample(job, sample)
    # Whatever one file brings about, it must not cost the others their summary.
    except Exception as error:
        traceback.print_exc()
        cause = str(error) if isinstance(error, InputError) else repr(error)
        for path in paths:
            cause = cause.replace(str(path), path.name)
        record = {"format_version": FORMAT_VERSION, "error": cause}
        sheet = failure_sheet(sample.name, cause)
    job.write("fit", {"name": sample.name, **record})
    save_figure(sheet, job.output("png"), job.output("pdf"))


def fit_sample(job: Job, sample: Sample) -> tuple[dict[str, Any], Figure]:
    reading, fitting = parse_options(sample.options)
    check_logarithm(reading, fitting)
    recording = read(job.inputs["files"], **reading)
    print(recording.describe())
    result = fit(recording, **fitting)
    record = result.to_dict() | recording.provenance(reading | fitting)
    return record, diagnostic_sheet(result, recording)
