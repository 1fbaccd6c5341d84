"""The signals that the sheet compares: the record, and what the fitted model would have given."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from duffing.errors import NotApplicableError
from duffing.inference.derived import in_equilibrium
from duffing.inference.result import Fit
from duffing.inference.surrogate import Rebuilt, density, surrogate
from duffing.model import Floats
from duffing.plots import summaries
from duffing.series import Series

_SURROGATE_SAMPLES = 1 << 20
_RECORDS = 20  # In a surrogate. Its curves then scatter a fifth as much as the data's.
_LONGEST_DRIVE = 1 << 23
# The share of the variance that may lie outside the fit range before a panel would show it.
_UNSEEN = 0.02


@contextmanager
def if_usable() -> Iterator[None]:
    """The estimates of a rejected fit may be absurd. What cannot be made of them is left out."""
    with suppress(NotApplicableError, ArithmeticError, ValueError), np.errstate(all="ignore"):
        yield


class Signals:
    """`data` and `model` have a stretch in each row. Without a usable model, that is None."""

    def __init__(self, fit: Fit, series: Series) -> None:
        self.fit, self.series = fit, series
        self.data = summaries.segments(series)
        self.model: Floats | None = None
        with if_usable():
            self.model = self._imitation()

    @cached_property
    def spectra(self) -> list[tuple[Floats, Floats]]:
        """Of the data, and of the model if there is one."""
        return [summaries.welch(rows, self.series.dt) for rows in self._both]

    @cached_property
    def judged(self) -> tuple[float, float] | None:
        """The frequencies that the fit saw, if it did not see all."""
        stride, highest = self.fit.details.get("stride", 1), 0.5 / self.series.dt
        low, high = self.fit.details.get("fit_range", (0.0, highest / stride))
        return (low, min(high, highest)) if low > 0 or high < 0.999 * highest else None

    @cached_property
    def filtered(self) -> bool:
        """Whether so much lies outside the fit range, unlike the model, that it must be cut off."""
        if self.judged is None or self.model is None:
            return False
        (frequencies, data), (_, model) = self.spectra
        sides = (frequencies < self.judged[0], frequencies > self.judged[1])
        excess = sum(abs(data[side].sum() - model[side].sum()) for side in sides)
        return bool(excess > _UNSEEN * data.sum())

    @cached_property
    def compared(self) -> list[Floats]:
        """The data and the model, with nothing left that the fit did not judge."""
        if not (self.filtered and self.judged):
            return self._both
        return [summaries.within(rows, self.series.dt, *self.judged) for rows in self._both]

    @cached_property
    def correlations(self) -> list[Floats]:
        return [summaries.autocorrelation(rows) for rows in self.compared]

    @cached_property
    def levelled(self) -> bool:
        """Whether the histogram is without the baseline, which would smear the wells.

        A weak baseline stays beside one well, since its estimate takes up some of the motion.
        """
        if self.fit.baseline is None or self.filtered:
            return False
        strong = summaries.thinned(self.fit.baseline).var() > np.nanvar(self.data) / 2
        return bool(strong or "well" not in self.fit.derived)

    @cached_property
    def histogram(self) -> tuple[Floats, Floats]:
        """The heights and edges of the data's."""
        if self.filtered:
            return summaries.histogram(self.compared[0][~np.isnan(self.compared[0])])
        return summaries.histogram(summaries.thinned(self._level.series or self.series))

    @cached_property
    def density(self) -> tuple[Floats, Floats] | None:
        """The model's, as a curve across the histogram."""
        _, edges = self.histogram
        if self.filtered:
            counts, _ = np.histogram(rows := self.compared[1], edges)
            centres = (edges[1:] + edges[:-1]) / 2
            return centres, counts / (np.isfinite(rows).sum() * np.diff(edges))
        if self.model is not None:
            with if_usable():
                return (x := np.linspace(edges[0], edges[-1], 300)), density(self._level, x)
        return None

    @cached_property
    def against_potential(self) -> str:
        """Why the histogram does not show the potential, if it does not."""
        if not in_equilibrium(self.fit.estimates):
            cause = "nonlinear damping" if "eta" in self.fit.estimates else "a drive"
            return f"With {cause} there is no equilibrium, so the density does not show it."
        if any("derivative" in term.values for term in self.fit.instrument):
            return "The samples are not positions, so their density does not show it."
        with if_usable():
            if Rebuilt.of(self.fit).model.blind:
                return "AC coupling takes the slow motion away, so the density does not show it."
        return "Signals from outside the fit range blur the density." * self.filtered

    def free_run(self, piece: int, part: slice) -> Floats | None:
        """What the drive alone gives in a part of a piece, if there is a drive."""
        if self.series.drive is not None and self.model is not None:
            lead = slice(
                max(part.start - _SURROGATE_SAMPLES, 0), part.stop + part.stop - part.start
            )
            t, u = summaries.elapsed(self.series, piece, lead), self.series.drive[piece][lead]
            even, known = np.arange(t[0], t[-1] + self.fit.dt / 2, self.fit.dt), ~np.isnan(u)
            with if_usable():
                run = self.fit.predict(np.interp(even, t[known], u[known]))
                if self.fit.baseline is not None:
                    run += np.interp(even, t, self.fit.baseline.pieces[piece][lead])
                return np.interp(summaries.elapsed(self.series, piece, part), even, run)
        return None

    @property
    def _both(self) -> list[Floats]:
        return [self.data] if self.model is None else [self.data, self.model]

    @cached_property
    def _level(self) -> Fit:
        """The fit that the histogram shows."""
        if not (self.levelled and self.fit.baseline):
            return self.fit
        pairs = zip(self.series.pieces, self.fit.baseline.pieces, strict=True)
        series = replace(self.series, pieces=tuple(x - level for x, level in pairs))
        terms = [term for term in self.fit.instrument if term.kind != "baseline"]
        return replace(self.fit, series=series, baseline=None, instrument=terms)

    def _imitation(self) -> Floats | None:
        """The model's own recording with the data's gaps, so that both are distorted alike."""
        rows, length = self.data.shape
        samples = max(rows, min(_SURROGATE_SAMPLES // length, _RECORDS * rows)) * length
        if self.series.drive is not None:
            # A drive need not be steady, so each part of it counts as often as in the record.
            record = sum(piece.size for piece in self.series.pieces)
            samples = min(-(-samples // record) * record, _LONGEST_DRIVE)
        (x,) = surrogate(self.fit, samples).pieces
        if not np.isfinite(x.var()):
            return None
        x = x[: x.size // length * length].reshape(-1, length)
        return np.where(np.isnan(np.resize(self.data, x.shape)), np.nan, x)
