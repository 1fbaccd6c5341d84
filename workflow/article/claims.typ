#import "layout.typ": *
#import "results.typ": *

= The paper's claims <verdicts>

We turned the paper's statements into measured quantities with bounds (@claims). The bounds are our measure of words such as "agrees well", and
those that ask for exact agreement allow for the sampling error of the run. We try the claims on the local function at every $A$ of the sweep, though the paper's
figures show one. Of the #rows("claims").len() claims, #verdicts. We put no bound on the
statement that the estimates are "quite accurate"; @bias gives the numbers.
#if not as-in-paper [This run has other $a$, $b$ and $c$ than the paper, so a claim that fails here is no fault of the paper.]

We set the bounds after we had seen our table and figures, but before we computed the claims, and have moved none. Three other things did change after
the first computation. The integrator's order was at first sampled at long steps, where higher powers of the step still count, and fell just outside its
bound; we now find it by quadrature at short steps. The claim on the start at first counted as failed, because we had tried it only from a fitted $a$ and $b$; that cannot
refute what "may" go wrong. And we dropped a claim that the bars hold the truth, which the paper does not make.

// The cases that did not pass or could not be measured.
#let exceptions(row) = row.measured.split(regex("\\d pass\\. ?")).last()

#breakable[#tabulated(
  "claims",
  [
    The paper's claims, in our words, under the reading #quoted(reading). A claim _holds_ if all its cases pass, _holds in part_ if some do and
    _fails_ if none does. A case is usually one value of $A$.
  ],
  ([Claim and criterion], [Measured], [Pass], [Verdict]),
  rows("claims").map(row => (
    table.cell(breakable: false, symbols[#row.statement \ #text(size: 7.5pt, fill: grey, [#row.criterion. #exceptions(row)])]),
    span(known((row.lowest, row.highest)), figures.with(digits: 3, trim: true)),
    if row.cases > 0 [#row.passed of #row.cases] else { missing },
    row.verdict,
  )),
  columns: (1fr, auto, auto, auto),
  align: (left, right, right, left),
) <claims>]

#let start = claim("start")
#if start.verdict == "holds" [
  *The paper's advice on the start is sound.* It names no start for $a$ and $b$, so we took the rough guess $a = 1\/t_0$, $b = -1\/t_0^2$. From there
  $alpha = beta = 0$ leads to the best minimum, and #setting(start.highest) of the other starts #if start.highest == 1 [does] else [do] not.
  #let astray = context-of(reading).astray_after_eq9
  #if astray != none [If $a$ and $b$ start from a fit of Eq.~(9), as for @table1, #if astray == 0 [no start goes] else [#counted(astray, "start goes", "starts go")] astray.]
  Such counts depend on the optimiser; ours is SciPy's Levenberg–Marquardt routine.
]

#let titles = (
  short_lags: [Follows $chi_1$ up to $1\/a$],
  undulations: [Undulates at $Omega$],
  short_frequency: [Eq.~(9) gives $Omega$],
  second_order: [$chi_2$ is nearer than $chi_1$],
  extrapolation: [Eq.~(10) holds up to $2\/a$],
  first_zero: [$t_0$ is about $1\/a$],
  start: [Other starts may miss],
)
#let shown = config.figures.correlation_A
#let others = readings.keys().filter(name => name != reading)
#if rows("claims_by_reading").any(row => row.cases > 0) [
  *Seven of the claims concern the local function*, so they test our reading as much as the paper (@by-reading).
  #if depends-on-reading == () [In this run, no verdict depends on the reading.] else [The reading changes the verdict on #depends-on-reading.len() of them.]
  #let gap(name) = claim-under(name, "extrapolation")
  #if readings.keys().all(name => gap(name).shown != none) [
    In @fig4, for one, the curve misses the data by #fixed(gap(reading).shown, 3) under this run's reading, and by
    #listed(others.map(name => fixed(gap(name).shown, 3))) under the other three.
    #if shown == 1.1 and as-in-paper and not gap(reading).shown_passes and others.any(name => gap(name).shown_passes) [
      This is the very case of which the paper says that the curve "extrapolates well". We take the miss as evidence against our reading, and not against the paper.
    ]
  ]
  #let near = readings.keys().filter(name => claim-under(name, "short_lags").shown != none).sorted(key: name => claim-under(name, "short_lags").shown)
  #if near.len() > 1 [The reading that follows $chi_1$ most closely at short lags is #quoted(near.first()).]
  #let unmet = titles.keys().filter(name => readings.keys().all(reading => claim-under(reading, name).shown_passes == false))
  #if unmet != () [
    At $A = #setting(shown)$, #counted(unmet.len(), "claim misses", "claims miss") our bound under every reading. Our bounds may be stricter than the paper's words.
  ]
  A case near its bound can change sides with the seed.

  #tabulated(
    "claims_by_reading",
    [
      The claims on the local function under each reading: the quantity of @claims at $A = #setting(shown)$, with a dagger if it misses its bound, and in grey
      how many cases of the sweep pass.
    ],
    ([Claim], ..readings.values().map(name => upper(name.first()) + name.slice(1))),
    titles.pairs().map(((name, title)) => (title, readings.keys().map(reading => {
      let row = claim-under(reading, name)
      let figure = if name == "start" { setting(row.shown) } else { fixed(row.shown, 3) }
      [#figure#box(width: 0.6em, if row.shown_passes == false [†]) #box(width: 3.4em, text(fill: grey, if row.cases > 0 [#row.passed of #row.cases]))]
    }))),
    inset: (x: 6pt, y: 3pt),
    align: (x, y) => if x == 0 { left } else if y == 0 { center } else { right },
  ) <by-reading>
]

#if claim("first_zero").cases > 0 [
  The verdict on $t_0$ belongs to these parameters. With light damping the first zero lies near a quarter period of the well, so it is near $1\/a$ only if
  $-b$ is of the order of $a^2$.
]
