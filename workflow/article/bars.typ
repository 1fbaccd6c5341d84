#import "layout.typ": *
#import "results.typ": *

= The error bars <bars>

#let ratios(..names) = column(paired.filter(cell => cell.parameter in names.pos()), "error_ratio")
#let our-bars = rows("bars")

#if paired != () [
  Our bars on $a$, $b$ and $c$ are #span(ratios("a", "b", "c"), two) times the published ones. That ratio tests nothing: the bars depend on the
  length and the sampling of the record, which the paper does not give, and we chose the defaults of our config to match them. The bar on $A$ is another matter,
  since it follows from the others. Ours is #span(ratios("A"), two) times theirs.
]

The paper does not say how it carries the errors over to $A = sigma sqrt(a c)$. If $sigma$ is taken as exact and the errors of $a$ and $c$ as
independent, the bar is
$ Delta A = sigma dot sqrt(a c)/2 sqrt(((Delta a)/a)^2 + ((Delta c)/c)^2). $
Everything on the right can be read from the published table, with $sigma = hat(A)\/sqrt(hat(a) hat(c))$, so this check needs no simulation
(@recomputed). Allowing for the rounding of that table, the formula gives #explained-by("with_sigma") of its #printed-bars.len() bars on $A$.
Without the leading factor $sigma$ it gives #if explained-by("without_sigma") == printed-bars.len() [all] #explained-by("without_sigma").
#if sigma-left-out [
  So the paper seems to have taken the errors as independent, and to have left that factor out. Its bars on $A$ should then be multiplied by $sigma$, which is
  #span(printed-bars.map(row => row.with_sigma / row.without_sigma), two). Its estimates are not affected.
]

#let line(title, cell) = ([#h(0.8em)#title], printed-bars.map(cell))
#let group(title) = table.cell(colspan: 1 + printed-bars.len(), emph(title))
#let recomputed(formula) = row => {
  let bar = fixed(row.at(formula), 3)
  if row.at(formula + "_fits") { strong(bar) } else { bar }
}
#let our(formula) = printed => {
  let row = at-A(our-bars, printed.A)
  if row != none { fixed(row.at(formula), 3) } else []
}
#tabulated(
  "published_bars",
  [
    The bar on $A$ by several formulas. A bold number agrees with the printed one, given the rounding of all five numbers that enter it.
    Our own bars: #origin("bars"). The published ones:
  ],
  ($A$, ..printed-bars.map(row => fixed(row.A, 1))),
  (
    group[From the published table],
    line([As printed], row => two(row.printed)),
    line([Independent errors, without $sigma$], recomputed("without_sigma")),
    line([Independent errors], recomputed("with_sigma")),
    ..if paired != () {(
      group[From our fits],
      line([Independent errors, without $sigma$], our("without_sigma")),
      line([Independent errors], our("with_sigma")),
      line([Correlated errors, as in @table1], our("correlated")),
    )},
  ),
  inset: (x: 6pt, y: 2.6pt),
) <recomputed>

#if our-bars != () [
  #let correlations = column(variant-fits("baseline"), "ab_correlation")
  #let others = estimated.filter(cell => cell.parameter != "A")
  #let misses(formula) = {
    others.len() - covered(others).len() + our-bars.filter(row => not reaches(row.A_hat, row.at(formula), row.A)).len()
  }
  Both $a$ and $c$ come from one fit, so their errors are not independent. Their correlation is #span(correlations.map(r => -r), two), and our
  bars on $A$ allow for it.
  #if our-bars.all(row => row.correlated < row.with_sigma) [That makes them shorter, since an $a$ that is too large goes with a $c$ that is too small.]
  Our bars miss the truth in #misses("correlated") of #estimated.len() cells, and with independent errors they would miss it in #misses("with_sigma").
  #if compared != () [The published ones miss it in #(compared.len() - truth-inside.len()) of #compared.len().]
  We count none of this against the paper, which does not claim that its bars hold the truth. They leave out any bias of the method (@bias).
]
