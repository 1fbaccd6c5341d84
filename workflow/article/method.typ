#import "layout.typ": *
#import "results.typ": *

= Model and method <method>

A particle of unit mass at $x(t)$ obeys Duffing's equation with a random force $f$,
#numbered(1, $ dot.double(x) + a dot(x) + b x + c x^3 = f = A dot(w). $)
Here $a > 0$ is the damping, $dot(w)$ is white noise of unit intensity, and $A$ is its amplitude. For $b < 0 < c$ the potential
$U = b x^2\/2 + c x^4\/4$ has two wells, at $x = plus.minus xi$ with $xi = sqrt(-b\/c)$. The noise acts as a heat bath of
temperature $A^2\/(2a)$. The task is to find $a$, $b$, $c$ and $A$ from a record of $x$.

== The Volterra series

A Volterra series is a Taylor series whose argument is a whole function, here the history of the force. About the bottom of the
right well it reads
#numbered(2, $
  x(t) = xi + underbrace(integral g_1(t - s) f(s) dif s, gamma_1 (t))
  + underbrace(integral.double g_2(t - s, t - s') f(s) f(s') dif s dif s', gamma_2 (t)) + dots.c
$)
The term $gamma_n$ is of order $A^n$, and its kernel $g_n$ follows from putting the series into Eq.~(1) and collecting powers. The first
term is a harmonic oscillator with the stiffness $-2b$ of the well. The second is the same oscillator, driven by the square of the first:
#numbered("19, 20", $
  dot.double(gamma)_1 + a dot(gamma)_1 - 2 b gamma_1 = f, wide
  dot.double(gamma)_2 + a dot(gamma)_2 - 2 b gamma_2 = -3 c xi gamma_1^2.
$)
The autocorrelation function of $gamma_1$, at a lag $t >= 0$ and scaled to start at 1, is a damped wave,
#numbered(9, $ chi_1(t) = e^(-a t\/2) [cos Omega t + a/(2 Omega) sin Omega t], quad Omega^2 = -2b - a^2\/4. $)
Its decay gives $a$, and its frequency then gives $b$. The autocorrelation function of $gamma_1 + gamma_2$ is a much longer expression, $chi_2(t)$, the paper's
Eq.~(31). A few terms of the series can describe the motion in one well, but not a hop to the other.

== The recipe

*First, fit the density.* The positions follow Boltzmann's distribution,
#numbered(8, $ p(x) prop exp[-(x^2 - xi^2)^2 \/ (2 sigma^2)], quad sigma = A\/sqrt(a c). $)
Maximum likelihood gives $xi$ and $sigma$. These are two combinations of the four parameters. The other two must come from the dynamics.

*Second, cut out the hops.* Keep only the samples in a _window_ of half-width $epsilon = 3 sigma\/(2 xi)$ about either well, which is
three standard deviations of $gamma_1$. The method needs $epsilon < xi$, or the windows would overlap. We call an unbroken run of
samples in one window a _stay_ (@stays). The stays in the left well are mirrored into the right one, and all together give one _local_
autocorrelation function $chi(t)$. The paper does not say how. By default we subtract from each stay its own mean, and average the
products of all pairs of samples that lie a lag $t$ apart in the same stay. @choices tries other readings.

#plot("stays", ours: true)[
  The potential, measured from its lowest point, and a stretch of one simulated path at $A = #setting(config.figures.correlation_A)$.
  A stay ends when the path leaves its window, whether or not it goes on to the other well. The colour changes from one stay to the next.
] <stays>

*Third, fit the local function.* $chi_1$ is too crude for this, and $chi_2$ too unwieldy. The paper borrows the leading terms of $chi_2$
and leaves their weights $alpha$ and $beta$ free,
#numbered(10, $ hat(chi)(t) = (1 - alpha) e^(-a t) + e^(-a t\/2) [alpha cos Omega t + beta sin Omega t]. $)
A least-squares fit up to the first zero $t_0$ of $chi$ gives $a$ and $b$. Then $c = -b\/xi^2$ and $A = sigma sqrt(a c)$.

The paper gives $chi$ the error $Delta chi = sqrt((1 - chi^2)\/(n - 2))$ for a sample of size $n$. From that we take the covariance of the
fit to be $(J^top W J)^(-1)$, with $J$ the Jacobian of Eq.~(10) and $W$ the diagonal matrix of $1\/Delta chi^2$. As in the paper, an error
_bar_ is three standard deviations, and a hat marks an estimate.

== Our simulations

We integrate Eq.~(1) by the paper's operator splitting, with
$a = #setting(truth.a)$, $b = #setting(truth.b)$ and $c = #setting(truth.c)$. Our _sweep_ has
#if sweep.len() == 1 [only $A = #setting(sweep.first())$] else [#sweep.len() values of $A$ from #span(sweep, setting)].
For each $A$ we simulate #counted(simulation.trajectories, "trajectory", "independent trajectories")
from the stationary state, for a time of #setting(simulation.duration) in all, and keep a sample every
#setting(simulation.sample_interval).
#if simulation.dt == none [The simulator chooses its own step.] else [The integrator's step is at most #setting(simulation.dt).]
All random numbers derive from the seed #data.seed.
#if reading != "stay_mean" [This run does not use the default reading, but #quoted(reading) (@choices).]
