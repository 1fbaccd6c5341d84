#import "layout.typ": *
#import "results.typ": *

= The paper's figures and table <replication>

#let shown = config.figures
#let at-shown(name) = claim-under(reading, name).shown
#let plateau = context-of(reading).plateau

#if claim("density").cases > 0 [
  @fig1 compares the simulated density with Eq.~(8). At every $A$ that we ran, the cumulative distribution of $abs(x)$ is within
  #figures(claim("density").highest) of the theory's.
]
#if claim("weak_noise").cases > 0 [
  @fig2 turns to the dynamics. At weak noise, the autocorrelation function of $x$ itself is within #figures(claim("weak_noise").highest) of $chi_1$.
]
#if at-shown("short_lags") != none [
  At $A = #setting(shown.correlation_A)$ the local function departs from $chi_1$ by up to #figures(at-shown("short_lags")) before $t = 1\/a$.
]
#if plateau != none [
  At long lags, from $6\/a$ to $10\/a$, its mean is #fixed(plateau, 3). That level depends on how the stays are centred (@choices), and need not be in
  the paper's figures.
]

#side-by-side(
  [#plot("fig1")[The density of $x$ at $A = #setting(shown.density_A)$, as a histogram smoothed by a Gaussian kernel, and Eq.~(8).] <fig1>],
  [#plot("fig2")[The autocorrelation function of $x$ at $A = #setting(shown.weak_A)$, the local one (of the kept samples $x_epsilon$) at $A = #setting(shown.correlation_A)$, and Eq.~(9). The inset enlarges the first lags.] <fig2>],
)

#let gain = at-shown("second_order")
#if gain != none [
  @fig3 adds the second term of the series. The root-mean-square error of $chi_2$ is #two(gain) times that of
  $chi_1$#if 0.5 < gain and gain < 1 [: a small gain, as the paper says].
]
#if at-shown("extrapolation") != none [
  @fig4 shows the fit of Eq.~(10). Continued from $t_0$ to $2\/a$, the curve misses the data by up to #figures(at-shown("extrapolation")).
]

#side-by-side(
  [#plot("fig3")[The local function at $A = #setting(shown.correlation_A)$ beside the theory of first and second order, at the true parameters.] <fig3>],
  [#plot("fig4")[Eq.~(10) fitted to the same function up to its first zero, and continued beyond it.] <fig4>],
)

#let ours(A) = parameters.map(name => {
  let cell = at-A(of(cells, name), A)
  [#plus-minus(cell.estimate, cell.error)#if cell.inside == false [†]]
})
#let theirs(A) = parameters.map(name => {
  let cell = at-A(of(cells, name), A)
  text(fill: grey, if cell.published == none { missing } else { box[#two(cell.published) ± #two(cell.published_error)] })
})
#let refused = sweep.filter(A => at-A(estimated, A) == none)

#if compared == () [
  @table1 and @estimates have our estimates. The published table has no row for these parameters.
] else [
  @table1 and @estimates set our estimates beside the published ones.
  #if paired != () [
    We measure the _distance_ of a cell as our estimate less theirs, in units of their bar. Its root mean square (RMS) over
    #paired.len() cells is *#two(distance)*. To judge that, put the true parameters in place of our estimates: they lie at
    #two(truth-distance).
    #if beats-truth [So we reproduce not just the parameters, but much of the way in which the paper misses them.] else [
      So our estimates are not clearly nearer to the published ones than the truth is.
    ]
  ]
  #let again = column(rows("replicates"), "rms_distance")
  #if again != () [In #again.len() repeats of the whole sweep with other random numbers, the distance is #span(again, two).]

  Of our cells, #inside.len() of #compared.len() lie inside the published bars. Of the true values #truth-inside.len() do, counting the end of a bar as inside.
  #if truth-inside.len() >= 0.75 * compared.len() [The bars are so wide that this count tests little.]
]
#if refused != () {
  let fit = data.volterra.at(config.sweep.A.position(A => A == refused.first()))
  [There is no estimate at $A$ = #listed(refused.map(setting)). At #setting(refused.first()) the program reports:
    "#symbols(fit.findings.first().message)"]
}

#tabulated(
  "comparison",
  [
    Estimates by the paper's method#if compared != () [, with those of the published Table~I in grey]. The truth is
    $a = #setting(truth.a)$, $b = #setting(truth.b)$, $c = #setting(truth.c)$ and the $A$ of the first column.
    #if inside.len() < compared.len() [A dagger marks a cell that is not inside the published bar.]
  ],
  ..if compared == () {
    (($A$, ..parameters.map(name => $hat(#symbol-of.at(name))$)), sweep.map(A => (amplitude(A), ours(A))))
  } else {
    (
      ($A$, parameters.map(name => ($hat(#symbol-of.at(name))$, text(fill: grey)[Published]))).flatten(),
      sweep.map(A => (amplitude(A), ours(A).zip(theirs(A)))),
    )
  },
) <table1>

#plot("estimates", ours: true)[
  @table1 as a figure. The last panel shows the error of $hat(A)$.
  #if compared != () and sweep.len() > 1 [The two sets of points are moved slightly apart in $A$.]
] <estimates>
