#import "layout.typ": *
#import "results.typ": *

= The bias, and where it comes from <bias>

#let repeats = config.article.replicates
#let scatter = rows("bias")

#if scatter == () [
  At no $A$ of the sweep did two of the #repeats repeats give an estimate, so there is no bias to measure.
] else [
  #let bias-of(name) = percent(column(scatter, name + "_bias"), decimals: 0)
  #let excess = rms(column(scatter, "a_bar")) / rms(column(scatter, "a_scatter"))
  One run cannot tell a systematic error from a random one, so we repeated the sweep #repeats times (@scatter). On average, $a$ is off by
  #bias-of("a"), with a standard error of at most #points(most(scatter.map(row => row.a_scatter / 3 / calc.sqrt(row.replicates) / truth.a)), signed: false) points.
  #if compared != () {
    let published = relative-errors(of(compared, "a"), key: "published")
    [The published estimates are off by #percent(published, decimals: 0)#if (published + column(scatter, "a_bias")).all(x => x > 0) [,
      in the same direction].]
  }
  The stated bars on $a$ are #figures(excess) times as long as the scatter between repeats would make them.
  #if excess > 2 [They treat the errors at different lags as independent, although these come from one path and move together.]

  #tabulated(
    "bias",
    [
      The paper's method over #repeats independent repeats: the mean error relative to the truth, three standard deviations of
      $hat(a)$ over the repeats, and the mean of the bar that the method states for it.
    ],
    ($A$, [Repeats], ..parameters.map(name => [Bias of #symbol-of.at(name) (%)]), [Scatter of $a$], [Stated bar on $a$]),
    scatter.map(row => (
      amplitude(row.A),
      setting(row.replicates),
      parameters.map(name => points(row.at(name + "_bias"))),
      figures(row.a_scatter),
      figures(row.a_bar),
    )),
  ) <scatter>
]

For an uncut record of a harmonic oscillator, Eq.~(10) is exact. Our default reading departs from that case in three ways. We switch each on and off,
in all eight combinations.

- *Anharmonicity.* When on, the data are $abs(x)$ of the Duffing path. When off, they come from a harmonic oscillator with the damping, noise and
  stiffness of one well.
- *Selection.* When on, the path is cut where it leaves the window, so the path itself decides which pairs count. When off, it is cut blindly, at the
  times at which a distant stretch of the Duffing record leaves its windows.
- *Centring.* When on, each piece is centred on its own mean. When off, all are centred on their common mean.

#if example == none [
  In this run the experiment has no result, because it needs two wells and an $A$ in the sweep at which every combination can be fitted.
] else [
  #let weak = config.figures.weak_A
  #let shown = (weak, probed.first(), example, probed.last()).filter(A => effect("none", A) != none).dedup().sorted()
  #let titles = (
    "none": [None],
    "selection": [Selection],
    "centring": [Centring],
    "selection+centring": [Selection and centring],
    "form": [Anharmonicity],
    "form+selection": [#h(0.8em)with selection],
    "form+centring": [#h(0.8em)with centring],
    (all-three): strong[#h(0.8em)with both],
    "wider": [Selection, with $4 epsilon\/3$],
    "eq9": [All three, by Eq.~(9)],
    "second_order": [Eq.~(10) fitted to $chi_2$],
  )
  #let errors = rows("causes").filter(row => row.A in shown and row.arm in titles).map(row => row.error)
  #let whole = bias-in(all-three, example)
  @causes and @fig5 give the result. With all three off, the bias is #percent(over-sweep("none")).
  #if most(over-sweep("none").map(calc.abs)) < least(over-sweep(all-three).map(calc.abs)) / 4 [
    So neither the length of the record nor the least-squares fit is to blame.
  ] else [
    That is not small beside the method's own, so what follows must be read against it.
  ]

  #side-by-side(
    [#tabulated(
      "causes",
      [
        The bias of $a$ in per cent with the named causes on, as a mean of up to #repeats repeats. The bold row is our default reading, and the three below it are
        further checks. The largest standard error is #points(most(errors), signed: false).
      ],
      ([Causes], ..shown.enumerate().map(((i, A)) => if i == 0 [$A$ = #setting(A)] else { setting(A) })),
      titles.pairs().map(((arm, title)) => (
        if arm == "wider" { table.hline(stroke: 0.3pt) } else { () },
        title,
        shown.map(A => points(bias-in(arm, A))),
      )),
      inset: (x: 3.5pt, y: 3pt),
    ) <causes>],
    [#plot("fig5", ours: true)[The bias of $a$ with each cause alone (dashed) and with several (solid). Bars are standard errors.] <fig5>],
  )

  *In a harmonic well*, selection alone gives #percent(over-sweep("selection"), decimals: 0). The pairs that a stay loses at a short lag are those
  at its ends, where the excursion is largest. So $chi$ falls from the start, where the true function of a motion with inertia starts flat. Its slope is
  $-nu (epsilon^2\/s^2 - 1)$, with $1\/nu$ the mean length of a stay and $s^2$ the variance within stays.
  #if over-sweep("wider") != () [
    A window of four standard deviations in place of three leaves #percent(over-sweep("wider")).
  ]
  #let faint = effect(all-three, weak)
  #if faint != none and weak < probed.first() and faint.bias > 3 * faint.error [
    The window shrinks with the noise, so weak noise is no cure: at $A = #setting(weak)$ the
    whole method still has a bias of #percent(faint.bias).
  ]

  *In the Duffing well*, at $A = #setting(example)$, the same cutting and centring leave #percent(whole), against
  #percent(bias-in("selection+centring", example)) in the harmonic one. The experiment does not say by which mechanism the anharmonicity acts. It changes both the
  motion within a stay and how often a stay ends.
  #if over-sweep("eq9") != () [
    Fitting Eq.~(9) in place of Eq.~(10) would leave a bias of #percent(over-sweep("eq9"), decimals: 0) over the
    sweep#if eq10-helps [, so the paper's two extra constants remove most of the error].
  ]
  #if over-sweep("second_order") != () [
    Fitted to $chi_2$, the theory that motivates it, Eq.~(10) errs by #percent(over-sweep("second_order")).
  ]

  #let (first, later) = (step("selection"), step("selection", "form"))
  *How much is due to each cause* depends on the order in which they are switched on. At $A = #setting(example)$, selection changes the bias by
  #points(first, decimals: 0) percentage points if it comes first, and by #points(later, decimals: 0) if it follows the anharmonicity.
  #if first > 0 and later < 0 [
    There it does the job that the paper meant it for: it removes the passages over the barrier, which blind cuts leave in.
  ]
  Depending on what is already on, the anharmonicity adds #span(steps("form"), points.with(decimals: 0)) points, and the centring
  #span(steps("centring"), points.with(decimals: 0)).
  #if step("centring", "form", "selection") < 0 and whole > 0 [
    Added last, the centring takes off #points(-step("centring", "form", "selection"), signed: false) points, so our default reading owes part of its accuracy to
    one error that offsets others.
  ]
]
