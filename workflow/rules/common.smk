import gc
import os
import sys

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

# Snakemake's own modules stay to the end; searching them for garbage slows every short run.
gc.freeze()

# The library beside these rules comes first, so that the code that is hashed is the code that runs.
sys.path.insert(0, str(Path(str(workflow.current_basedir)).parent))

try:
    from duffing.errors import InputError
except ModuleNotFoundError:
    raise WorkflowError(
        "These rules need the Python package duffing, which does not lie beside them. Install the "
        "revision that the rules come from, with `pip install git+URL@REVISION` for the URL of "
        "the repository, into the environment that runs Snakemake."
    ) from None

from duffing.provenance.config import CONFIG_FILE, adopt_config, check_config, describe_overrides
from duffing.provenance.layout import MANIFEST, PROJECT, RESULTS
from duffing.provenance.rules import RUN, Launcher


configfile: CONFIG_FILE


MAIN_SNAKEFILE = Path(workflow.main_snakefile).resolve()
# Neither a module of another workflow nor included by one.
STANDS_ALONE = workflow.modifier.is_main_snakefile() and MAIN_SNAKEFILE.is_relative_to(PROJECT)

try:
    if STANDS_ALONE:
        check_config(config)
        OVERRIDES = describe_overrides(
            workflow.overwrite_configfiles, dict(workflow.config_settings.config)
        )
    else:
        OVERRIDES = adopt_config(config)
except InputError as error:
    raise WorkflowError(str(error)) from None

ENVIRONMENT = str(PROJECT / "environment.yml")
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
SWEEP = config["sweep"]["A"]

TRAJECTORIES = "results/trajectories/A_{A}.npy"
DENSITY = "results/densities/A_{A}.json"
LOCAL_CORRELATION = "results/correlations/local/A_{A}.json"
PLAIN_CORRELATION = "results/correlations/plain/A_{A}.json"
FIT = "results/fits/A_{A}.json"

LAUNCHER = Launcher(
    "python" if USES_CONDA else sys.executable,
    OVERRIDES,
    results=str(workflow.modifier.modify_path(RESULTS)),
)
job, shipped = LAUNCHER.job, LAUNCHER.shipped


wildcard_constraints:
    A=r"[0-9.e+-]+",


def oscillator_at(A):
    """The arguments of duffing.Oscillator at one noise amplitude."""
    return {**config["oscillator"], "A": float(A)}


def at(pattern, amplitudes):
    """The file of one stage for an amplitude, or the files for a list of them."""
    if isinstance(amplitudes, list):
        return [at(pattern, A) for A in amplitudes]
    return pattern.format(A=float(amplitudes))


def figure_files(stem, category, label):
    """A figure as PDF, PNG and plotted numbers. Its caption is workflow/report/NAME.rst."""
    return {
        "pdf": f"{stem}.pdf",
        "png": reported(f"{stem}.png", category, label),
        "csv": f"{stem}.csv",
    }


def table_files(stem, category, label):
    """A table as CSV, Markdown and, for the report, HTML."""
    return [f"{stem}.csv", f"{stem}.md", reported(f"{stem}.html", category, label)]


def current_folder():
    """Where the file lies that Snakemake is reading: in a repository, on a server or on disk."""
    return str(getattr(workflow.current_basedir, "path", workflow.current_basedir))


RULES_FOLDER = current_folder()


def reported(path, category, label):
    """An output that the HTML report shows. Its caption is workflow/report/NAME.rst."""
    # Snakemake appends a caption's path to the folder of the rule, which may be a URL.
    folder = os.path.relpath(f"{RULES_FOLDER}/../report", current_folder())
    caption = f"{folder}/{Path(path).stem}.rst"
    return report(path, caption=caption, category=category, labels={"result": label})
