#import "layout.typ": *
#import "results.typ": *

#show: article.with(
  title: "[Re] A Volterra-series approach to stochastic nonlinear dynamics: "
    + "The Duffing oscillator driven by white noise",
  authors: config.article.authors,
)
#show: body => if long-sweep { breakable(body) } else { body }

#block(fill: luma(244), inset: 9pt, width: 100%, par[
  *Abstract.*
  Belousov, Berger and Hudspeth estimate the four parameters of a noise-driven particle in a double
  well from its position alone: from its density, and from its autocorrelation within a well. We
  implemented their simulation and method anew from the text.
  #if outcome == "not compared" [
    The parameters of this run are not those of their table, so we compare no estimate with theirs.
  ] else if paired != () [
    Our #paired.len() estimates lie at a root-mean-square distance of #two(distance) published error
    bars from theirs, where the true parameters lie at #two(truth-distance).
  ]
  The paper leaves open how the autocorrelation is formed. We chose our default reading for its
  agreement with the published table#if estimated != () [, and show what three others give].
  #if sigma-left-out [The published error bars on the noise amplitude seem to lack a factor.]
  #if estimated == () [
    The method applies at no noise amplitude of this run.
  ] else if rows("bias") != () [
    Under #if reading == "stay_mean" [the default] else [this run's] reading, the
    method's estimate of the damping has a bias of #percent(column(rows("bias"), "a_bias"), decimals: 0).
  ]
  #if example != none [
    In a harmonic well the default's bias is
    #percent(over-sweep("selection+centring"), decimals: 0)\; the rest comes with the anharmonicity.
  ]
  #if relative-errors(likely) != () [
    A likelihood fit of the same data errs by up to
    #share(most(relative-errors(likely).map(calc.abs)), decimals: 1) in any parameter.
  ]
  We test #rows("claims").len() of the paper's claims against bounds of our own#if not as-in-paper [, at parameters for which it did not make them]: #verdicts#if depends-on-reading != () [,
  though #counted(depends-on-reading.len(), "verdict depends", "verdicts depend") on the reading].
])

= Introduction

A particle in a double well, damped and kicked by noise, is the simplest model of a system that
rings about one state and now and then hops to another. An experimenter who records such a system
has its position, but neither its velocity nor the force, and would like to know the damping, the
shape of the wells and the strength of the noise.

Belousov, Berger and Hudspeth~@paper, "the paper" below, give a short recipe for all of these. Between
hops the particle is nearly a harmonic oscillator, whose autocorrelation function is known. So they
cut the hops out of the record, and fit what remains with that function and a correction to it. They
try the recipe on simulations. A companion paper~@companion extends the approach to the Van der Pol
oscillator, and applies it to a biological recording.

We explain the method (@method) and repeat the paper's four figures and its one table (@replication).
We then ask how its error bars were formed (@bars), how much rests on choices that it leaves open
(@choices), why its estimates miss the truth (@bias) and whether the data allow better
(@by-likelihood). @verdicts tests its claims one by one.

We worked from the LaTeX source of the preprint, with neither the authors' code nor their figure
files, so our figures follow their captions. We did not compare a journal version, which may differ
and may have mended the slips that we list. Equations, Figs.~1 to~4 and @table1 keep their numbers
in that source, where the count runs on through the supplement. The later tables, and the figures
whose numbers begin with R, are our own.

#include "method.typ"
#include "replication.typ"
#include "bars.typ"
#include "choices.typ"
#include "bias.typ"
#include "likelihood.typ"
#include "claims.typ"
#include "misprints.typ"

= Conclusion

#(
  "replicated": [
    We replicate #if compared.len() < 4 * printed-bars.len() [the rows of Table~I that we ran] else [Table~I] within the
    published error bars, under a reading of the method that the paper allows but does not state.
  ],
  "in part": [With the settings of this run we replicate Table~I only in part.],
  "not replicated": [With the settings of this run we do not replicate Table~I.],
  "not compared": [This run has other parameters, and so does not test Table~I.],
).at(outcome)
#if paired != () {
  if beats-truth [
    Our estimates are much nearer to the published ones than the truth is.
  ] else [
    Our estimates are not clearly nearer to the published ones than the truth is, so this run does not show that we computed the same thing.
  ]
}
#if as-in-paper and rows("claims").all(row => row.passed > 0) [Under this reading, no claim that we tested fails outright.]
#if sigma-left-out [The published bars on $A$ should, it seems, be multiplied by $sigma$.]

#if rows("bias") != () and rows("bias").all(row => calc.abs(row.a_bias * truth.a) > row.a_scatter) [
  The error of the estimated damping is mostly systematic, so a longer record would narrow the
  stated bars and leave that error in place.
]
#if example != none and eq10-helps [
  The paper's curve, Eq.~(10), removes most of the error that the harmonic formula would make.
]
#if relative-errors(of(likely, "a")) != () and estimated != () {
  if rms(relative-errors(of(likely, "a"))) < rms(relative-errors(of(estimated, "a"))) / 2 [
    The data hold the information to do better, as the likelihood shows.
  ]
}
Whoever reports estimates by this method should say how the stays were cut and centred. Our study
covers one set of $a$, $b$ and $c$, simulated without measurement noise.

#heading(numbering: none)[Reproducing this article]

In the repository of the package `duffing`, the command `snakemake --cores all article` runs every
simulation and typesets this text, with Snakemake~@snakemake, NumPy~@numpy, SciPy~@scipy, Numba~@numba,
Matplotlib~@matplotlib and Typst. Measured numbers are read from the results, and sentences that
state an outcome are selected by them. Each caption names the rule that made its figure or table,
the file and the start of that file's hash. `duffing audit results/article.pdf` prints the same
hashes, and traces each file back to its code, its settings and the seed. The text also quotes three
tables that are not shown:

- the agreement of each repeat with the published table (#origin("replicates"));
- the fits behind @sensitivity (#origin("variants"));
- the long lags and the starts under each reading (#origin("context")).

#include "references.typ"
