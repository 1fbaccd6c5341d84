"""`duffing audit`: what made each result, and is it still true?"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from duffing.errors import InputError

if TYPE_CHECKING:
    from duffing.provenance.folder import ResultsFolder
    from duffing.provenance.history import History

EXAMPLES = """\
examples:
  duffing audit                              check every result
  duffing audit results/tables/table1.csv    trace one back to config and seed
  duffing audit --rerun                      make them again and compare
  duffing audit ~/Downloads/results          check a copied or unpacked folder
  duffing audit results/reference            check the committed copies

The exit code is 0 if all is in order, 1 if not, and 2 if there is nothing to check."""
_NO_PROJECT = "No project lies around these results: checking against the installed code only."


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "audit",
        help="check the workflow's results and trace where they came from",
        description="Check results against their recorded hashes and the present code and config.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        default=Path(),
        metavar="FILE|FOLDER",
        help="one result to trace, or a project or results folder (default: the present one)",
    )
    parser.add_argument(
        "--rerun", action="store_true", help="also rebuild in a scratch folder and compare"
    )
    parser.add_argument("--cores", default="all", metavar="N", help="for --rerun (default: all)")
    parser.add_argument(
        "--project",
        type=Path,
        metavar="DIR",
        help="whose code and config to check against (default: the folder around the results)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Audit a folder or one file."""
    from duffing.provenance.audit import current_jobs
    from duffing.provenance.folder import find_results
    from duffing.provenance.history import History
    from duffing.provenance.reference.audit import find_reference

    reference = find_reference(arguments.path)
    if reference and not _made_here(arguments):
        return _check_reference(reference, arguments)
    folder = find_results(arguments.path, arguments.project)
    name = None if arguments.path.is_dir() else folder.identify(arguments.path)
    history = History(folder.history.upstream([name])) if name else current_jobs(folder)
    sound = _check(folder, history, name)
    if arguments.rerun:
        sound &= _rerun(folder, history, arguments.cores)
    return 0 if sound else 1


def _made_here(arguments: argparse.Namespace) -> bool:
    """Whether the path is a file equal to one of this project's results, whose records say more."""
    from duffing.provenance.folder import find_results

    if not arguments.path.is_file():
        return False
    try:
        find_results(arguments.path, arguments.project).identify(arguments.path)
    except InputError:
        return False
    return True


def _check_reference(reference: Path, arguments: argparse.Namespace) -> int:
    from duffing.provenance.reference.audit import audit_reference
    from duffing.provenance.reference.findings import describe_audit, describe_origin

    if arguments.rerun:
        raise InputError(
            "--rerun needs the results behind these copies: make them with the copies' targets, "
            "and `git diff results/reference` shows what came out differently"
        )
    audit = audit_reference(reference, arguments.path.resolve(), arguments.project)
    if arguments.path.is_file():
        print("None of your results equals this file. It is checked against its stored record.\n")
        for name, origin in audit.origins.items():
            print(*describe_origin(name, origin), sep="\n")
    if not audit.folder.project:
        print(_NO_PROJECT)
    print(*describe_audit(audit), sep="\n")
    return 1 if audit.problems else 0


def _check(folder: "ResultsFolder", history: "History", name: str | None) -> bool:
    from duffing.provenance import audit, findings
    from duffing.provenance.lineage import describe_lineage

    problems = audit.find_problems(folder, history)
    if name:
        states: dict[str, str] = {problem.name: problem.kind for problem in problems}
        print(*describe_lineage(history, name, states), "", sep="\n")
    elif others := audit.unaudited_files(folder, history):
        print("Not checked, as no present result comes from them:", *others, sep="\n  ", end="\n\n")
    if not folder.project:
        print(_NO_PROJECT)
    for line in findings.describe_problems(history, problems):
        print(line)
    print(findings.summarise(history, problems))
    if folder.project and (command := findings.mending_command(history, problems)):
        print(f"To make them again:\n  {command}")
    return not problems


def _rerun(folder: "ResultsFolder", history: "History", cores: str) -> bool:
    from duffing.provenance.findings import describe_rerun
    from duffing.provenance.rerun import repeatable, rerun

    jobs = repeatable(history)
    print(f"Running {len(jobs.jobs)} jobs again in a scratch folder ...", flush=True)
    outcomes = rerun(folder, jobs, cores)
    print(*describe_rerun(outcomes), sep="\n")
    return "different" not in outcomes.values()
