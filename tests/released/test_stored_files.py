import json
import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest
from matplotlib.text import Text

from duffing import Fit, Oscillator
from duffing.inference.volterra.stages import Correlation, Density
from duffing.provenance.history import read_stored
from duffing.recordings import read
from duffing.recordings.samples import read_samples
from duffing.simulation import load_trajectories
from released import STORED, stored_json

BESIDE_A_FIT = {"inputs", "recording", "options", "duffing_version"}


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (Fit, "fit.json"),
        (Fit, "7808417/fit.json"),
        (Fit, "7808417/trap.json"),
        (Fit, "results/fits/A_1.1.json"),
        (Density, "results/densities/A_1.1.json"),
        (Correlation, "results/correlations/local/A_1.1.json"),
    ],
)
def test_a_result_opens_whole(kind, name):
    old = {key: item for key, item in stored_json(name).items() if key not in BESIDE_A_FIT}
    new = json.loads(json.dumps(kind.from_dict(old).to_dict()))
    assert {key: new[key] for key in old} == old


@pytest.mark.parametrize("name", ["manifest.json", "jobs/fits/A_1.1.json.json"])
def test_records_of_jobs_open_whole(name):
    data, records = read_stored(STORED / "results/provenance" / name)
    for old, record in zip(data.get("jobs", [data]), records, strict=True):
        assert old.items() <= asdict(record).items()


def test_trajectories_open_whole():
    stored = load_trajectories(STORED / "trajectories.npy")
    assert np.array_equal(stored.x, np.load(STORED / "trajectories.npy"))
    assert stored.oscillator == Oscillator(1, -2, 1, 1.1)
    assert (stored.sample_interval, stored.seed, stored.key) == (0.1, 7, ("A", 1.1))


def test_simulated_recordings_open_whole():
    text = np.loadtxt(STORED / "recording.csv", delimiter=",", skiprows=3)[:, 1]
    with np.load(STORED / "recording.npz") as archive:
        binary = archive["tracks"].ravel()
    for name, x in {"recording.csv": text, "recording.npz": binary}.items():
        series = read(STORED / name).series
        assert np.array_equal(series.pieces[0], x)
        assert series.dt == pytest.approx(0.1)


def test_the_sample_sheet_opens():
    (sample,) = read_samples(STORED / "recordings.csv").values()
    assert (sample.name, sample.file) == ("example", "results/examples/double_well.csv")


def test_pickled_objects_open_and_work():
    objects = pickle.loads((STORED / "objects.pickle").read_bytes())
    assert objects["oscillator"] == Oscillator(1, -2, 1, 1.1)
    assert objects["fit"].to_dict()["estimates"] == stored_json("fit.json")["estimates"]
    assert "Verdict: ok" in repr(objects["fit"])
    assert "200 samples" in objects["recording"].describe()


@pytest.mark.parametrize("form", [pytest.param("json", marks=pytest.mark.slow), "pickle"])
@pytest.mark.parametrize(
    ("name", "data"), [("fit.json", "recording.npz"), ("trap.json", "trap.npz")]
)
def test_a_fit_with_instrument_terms_opens_prints_and_plots(name, data, form):
    folder, old = STORED / "7808417", stored_json(f"7808417/{name}")
    if form == "json":
        fit = replace(Fit.from_dict(old), series=read(folder / data).series)
    else:
        fit = pickle.loads((folder / "fits.pickle").read_bytes())[name]
    new = fit.to_dict()
    assert all(new[key] == old[key] for key in old.keys() - BESIDE_A_FIT - {"format_version"})
    assert old["instrument"]
    for shown in (repr(fit), fit._repr_html_()):
        assert all(term["kind"] in shown for term in old["instrument"])
    legends = [text.get_text() for text in fit.plot().findobj(Text)]
    assert "model" in legends
