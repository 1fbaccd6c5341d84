import csv
import html
import re
import shutil
import subprocess

import pytest

from duffing.provenance.rules import Launcher
from projects import Project
from recordings.lab import save, text

BROWSER = next(filter(shutil.which, ("chromium", "chromium-browser", "google-chrome")), None)
# Each marks the page if it runs. The last would keep the report's own script from ending.
MARK = "document.documentElement.dataset.ran=1"
SCRIPT, IMAGE = f"</script><script>{MARK}</script>", f"<img src=x onerror={MARK}>"
COMMENT = "<!--<script "
# Opens the list of results and each one's details, and keeps the text that they show.
TOUR = """<script>
const views = Object.keys(results).map(path => () => app.showResultInfo(path));
[() => app.showCategory("Recordings"), ...views].forEach((view, n) => {
    setTimeout(view, 500 * n + 500);
    setTimeout(() => document.title += document.querySelector("#app").innerText, 500 * n + 900);
});
</script>"""


def test_the_report_holds_the_results_with_their_captions(built):
    built.snakemake("--report", "report.html", "--report-after-run")
    page = (built.path / "report.html").read_text()
    for words in ("Table I beside the published one", "Fig. 4", "up to its first zero"):
        assert words in page
    assert "The seed is 0." in page
    assert str(built.path) not in page
    assert not re.search(r"<(script|link)[^>]* (src|href)=.https?:", page)


def test_settings_reach_the_report_without_markup_and_stay_distinct():
    def shown(name):
        return Launcher("python", {}).job("simulate", sample={name: [name]})["settings"]({})

    assert "<" not in shown(SCRIPT)
    assert shown("<") != shown(r"\x3c")


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    """A report with markup in each cell of the sheet, a file's name and a file's header."""
    project = Project.small(tmp_path_factory.mktemp("markup") / "project")
    save(project.path, text("{t},{x},{x}", f"t,{IMAGE},{SCRIPT}"), f"{COMMENT}.csv")
    rows = [
        ["name", "file", "column", "note"],
        [SCRIPT, SCRIPT, SCRIPT, SCRIPT],
        [IMAGE, f"{COMMENT}.csv", "", COMMENT],
    ]
    with (project.path / "config/recordings.csv").open("w", newline="") as sheet:
        csv.writer(sheet).writerows(rows)
    project.snakemake("recordings", "--report", "report.html", "--report-after-run")
    return project.path


@pytest.mark.slow
def test_no_markup_of_a_users_is_in_the_report(reported):
    for name in ("report.html", "results/recordings/summary.html"):
        page = (reported / name).read_text()
        assert MARK in page
        assert [markup for markup in (SCRIPT, IMAGE, f"{COMMENT}.csv") if markup in page] == []


def rendered(page):
    """The document after its scripts have run, in a browser that reaches no network."""
    offline = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--no-first-run"]
    options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    command = [BROWSER, *options, *offline, f"--user-data-dir={page.parent / 'browser'}"]
    command += ["--virtual-time-budget=5000", "--dump-dom", page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


def ran(document):
    return "data-ran" in re.search("<html[^>]*>", document)[0]


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome")
def test_a_browser_shows_a_users_text_and_runs_none_of_it(reported):
    (reported / "tour.html").write_text((reported / "report.html").read_text() + TOUR)
    report = rendered(reported / "tour.html")
    assert not ran(report)
    shown = html.unescape(re.search("<title>(.*?)</title>", report, re.DOTALL)[1])
    assert all(markup.replace("<", r"\x3c") in shown for markup in (SCRIPT, IMAGE, COMMENT))
    summary = rendered(reported / "results/recordings/summary.html")
    assert not ran(summary)
    assert f"<td>{html.escape(SCRIPT)}</td>" in summary

    unescaped = (reported / "report.html").read_text().replace(r"\\x3c", "<")
    (reported / "unescaped.html").write_text(unescaped.replace(COMMENT, ""))
    assert ran(rendered(reported / "unescaped.html"))
