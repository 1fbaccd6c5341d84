#import "layout.typ": *
#import "results.typ": *

= What the paper leaves open <choices>

#let shift(..names) = {
  let shifts = column(names.pos().map(variant), "a_shift").map(calc.abs)
  if shifts != () { most(shifts) }
}
#let has(..names) = names.pos().all(name => variant(name).a_shift != none)

The text does not fix the computation, so we had to make choices. To learn which of them matter, we repeated the whole sweep with each one
changed in turn (@sensitivity).

== How stays become one function

The paper pools the samples of both wells, and speaks of their autocorrelation function. But the stays are many short pieces, and one must
decide which pairs of samples count, and what to subtract from them. We tried four readings (@readings):

- *Own mean*, our default. Only pairs within a stay count, and each stay is centred on its own mean.
- *Common mean.* The same pairs, centred on the mean of all stays.
- *Joined.* The stays are joined end to end and treated as one record, so some pairs straddle a cut.
- *Bottom of the well.* Pairs within a stay, centred on $xi$, which is not the mean position in a lopsided well.

#plot("readings", ours: true)[
  The local autocorrelation function of one simulation, at $A = #setting(config.figures.correlation_A)$, under the four readings.
] <readings>

#let ranked = readings.keys().map(variant).filter(row => row.rms_distance != none).sorted(key: row => row.rms_distance)
#if shift(..readings.keys()) != none [
  The reading moves the estimate of $a$ by up to #share(shift(..readings.keys())).
]
#if ranked.len() > 1 [
  In this run the nearest to the published table is #quoted(ranked.first().variant), at a distance of #two(ranked.first().rms_distance), and the next is
  #quoted(ranked.at(1).variant), at #two(ranked.at(1).rms_distance).
]
*We chose our default because it agrees best with the published table at the paper's parameters. That agreement is therefore no independent test of
the choice,* nor proof that the authors computed the same thing. @verdicts holds the readings against the paper's other statements.

#let (own, common) = ("stay_mean", "pooled_mean").map(name => context-of(name).plateau)
#if own != none and common != none [
  The default has a side effect. The samples of a stay, less their mean, add up to zero, so the positive products at short lags must be balanced by
  negative ones at longer lags. Between $t = 6\/a$ and $10\/a$ the function averages #fixed(own, 3) under the default, and #fixed(common, 3) with the common mean.
  #if reading == "stay_mean" and own < calc.min(0, common) [This is why the points in @fig2 and @fig3 sink below the theory at long lags.]
]

#let groups = (
  "The local autocorrelation function": readings.keys() + ("folded", "folded_finer"),
  "The simulation": ("shorter", "finer", "coarser", "two_steps"),
  "The fit": ("lag_more", "lag_fewer", "weighted", "second_minimum", "all_samples"),
)
#let line(name) = {
  let row = variant(name)
  let title = if name in readings [#upper(readings.at(name).first())#readings.at(name).slice(1) (#raw(name))] else { symbols(row.meaning) }
  (
    [#h(0.8em)#title#if row.rows > 0 and row.rows != variant("baseline").rows [, for #counted(row.rows, "value", "values") of $A$]],
    if compared != () { (two(row.rms_distance), if row.cells > 0 [#row.inside of #row.cells] else { missing }) } else { () },
    span(known((row.a_error_low, row.a_error_high)), points.with(decimals: 0)),
    points(row.a_shift),
    (row.a_bar, row.b_bar).map(two),
  )
}
#let head = ([Variant], ..if compared != () { ([Distance], [Inside]) }, [Error of $a$ (%)], [Shift of $a$ (%)], [Bar on $a$], [Bar on $b$])
#tabulated(
  "sensitivity",
  [
    The sweep with one choice changed. A reading's name in the config is in brackets, and @table1 uses #quoted(reading).
    #if compared != () [The distance is the RMS distance from the published table, and "inside" counts the cells within its bars.]
    The error of $a$ is relative to the truth, and given as its range over $A$. The shift is the largest change from
    @table1, and the bars are median multiples of those there.
  ],
  head,
  groups.pairs().map(((title, names)) => (table.cell(colspan: head.len(), emph(title)), names.map(line))),
  inset: (x: 4pt, y: 2.6pt),
) <sensitivity>

== The other choices

#let merged = variant-fits("folded").filter(row => row.skipped_hops != none and row.skipped_hops > 0.01)
#let worst = merged.sorted(key: row => row.skipped_hops).at(-1, default: none)
*Where a stay ends.* As the noise grows, the gap between the windows closes, and a hop can cross it from one sample to the next. We still end the stay
there. One who mirrors the record before cutting it would merge the two stays.
#if worst != none [
  At $A = #setting(worst.A)$, #share(worst.skipped_hops) of all hops skip the gap.
  #let before = at-A(variant-fits("baseline"), worst.A)
  #if before != none [Merging their stays takes $hat(a)$ from #figures(before.a_hat, digits: 3) to #figures(worst.a_hat, digits: 3).]
  #let cell = at-A(of(compared, "a"), worst.A)
  #let bars = known((readings.keys() + ("folded",)).map(name => at-A(variant-fits(name), worst.A))).map(row => row.a_err)
  #if cell != none and most(bars) < 0.75 * cell.published_error [
    No reading comes near the published bar of #two(cell.published_error) on this estimate, and we cannot say why.
  ]
] else if column(variant-fits("folded"), "skipped_hops") != () [
  In this sweep, at most one hop in a hundred skips the gap.
]

*The simulation.* The paper gives no duration, sampling interval or step.
#if has("finer", "coarser", "two_steps") [
  The other intervals and the other step that we tried move $a$ by up to #share(shift("finer", "coarser", "two_steps"), decimals: 1), sampling noise included.
]
#if has("finer") [
  Sampling the same duration twice as often multiplies the bar on $a$ by #two(variant("finer").a_bar).
  #if variant("finer").a_bar < 0.8 [The formula for $Delta chi$ counts every sample and every lag as new information.]
]

*The fit.* We weight all lags alike, let $n$ count the pairs at each lag, and start $a$ and $b$ from a fit of Eq.~(9).
#if has("lag_more", "lag_fewer", "weighted") [
  Weights, or one lag more or fewer, move $a$ by up to #share(shift("lag_more", "lag_fewer", "weighted"), decimals: 1).
]
#let second = variant-fits("second_minimum")
#if second != () [
  From a poorer start the search can end in a second minimum, with $a$~=~#span(column(second, "a_hat"), figures).
  #let ratio = least(column(second, "cost_ratio"))
  Its squared error is at least #figures(ratio) times that of the best#if ratio > 10 [, so a second start would expose it].
]
