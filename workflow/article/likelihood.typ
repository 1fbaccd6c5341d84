#import "layout.typ": *
#import "results.typ": *

= A likelihood on the same data <by-likelihood>

Is the error in the data or in the method? To find out, we fit the same trajectories by an approximate likelihood, which is
not part of the paper. It comes from a nonlinear Kalman filter~@kalman @jazwinski that carries third cumulants~@mccullagh. The filter
predicts each sample from all those before it, and the estimates are the parameters that make the errors of these predictions most likely.
It uses the whole path, hops included, and so needs neither windows nor stays.

#let errors = relative-errors(likely)
#let sound = data.likelihood.filter(fit => fit.verdict == "ok")
#let overdamped = data.likelihood.filter(fit => fit.model == "overdamped")
#if errors != () [
  Its largest error in @likelihood is #share(most(errors.map(calc.abs)), decimals: 1), and
  #covered(likely).len() of its #likely.len() bars hold the truth.
  #let both = rows("both").filter(row => row.a_hat_volterra != none and row.a_hat_likelihood != none)
  #let error-by(method) = share(rms(both.map(row => row.at("a_hat_" + method) / truth.a - 1)), decimals: 1)
  #if both != () [
    The RMS error of $a$ is #error-by("likelihood"), against #error-by("volterra") by the paper's method.
  ]
]
#if overdamped != () [
  In #overdamped.len() of the fits it sees no inertia, and so gives only the ratios of $b$, $c$ and $A$ to $a$.
]
The program's own checks of the model pass #sound.len() of #counted(data.likelihood.len(), "fit", "fits").
#if simulation.dt != none and simulation.sample_interval < 19.5 * simulation.dt [
  This run takes fewer than 20 steps of the integrator for each sample, so the integrator's error may show in these estimates.
]

#tabulated(
  "both",
  [The trajectories of @table1, fitted by the likelihood. Bars are three standard deviations here too.],
  ($A$, ..parameters.map(name => $hat(#symbol-of.at(name))$)),
  rows("both").map(row => (
    amplitude(row.A),
    parameters.map(name => plus-minus(row.at(name + "_hat_likelihood"), row.at(name + "_err_likelihood"))),
  )),
  inset: (x: 8pt, y: 3pt),
) <likelihood>
