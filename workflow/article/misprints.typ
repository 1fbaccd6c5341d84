#import "layout.typ": *
#import "results.typ": *

= Misprints and remarks

@misprints lists the slips that we found in the formulas, for a reader with the paper at hand. None of them affects the method or its
results#if sigma-left-out [; the one slip that does reach @table1 is the missing factor of @bars]. Here $g_n$ is the kernel of the
term $gamma_n$ in Eq.~(2), $G_n$ its Fourier transform, and $theta_n$ the autocovariance of $gamma_n$. For each row, a test in
`tests/theory/test_misprints.py` shows that the printed form fails and the corrected one passes.

#breakable[#tabulated(
  "misprints.typ",
  [Misprints in formulas. This table is derived and not measured, so its source is part of the text.],
  ([Where], [Printed], [Should read], [What tells them apart]),
  (
    ([Eqs. (6), (19)], $a gamma_1$, $a dot(gamma)_1$, [The linear response satisfies only the second.]),
    ([Eq. (9)], [Divided by $chevron.l gamma_1 chevron.r^2$], $chevron.l gamma_1^2 chevron.r$, [The mean is zero; the mean square gives $chi_1$.]),
    ([Eq. (25)], [No factor in the second form], [$-c$, as in the first], [The cubic term of the response to a constant force.]),
    ([Eqs. (26), (27)], [$e^(-i omega s)$ goes in, $e^(+i omega t)$ comes out], [One sign in both], [A numerical convolution with $g_1$.]),
    ([Eq. (30)], $1 - 18 b G_1(omega_2 + omega_3)$, $1 + 18 b G_1(omega_2 + omega_3)$, [At $a = c = 1$, $b = -2$ that cubic term is $1\/32$; the printed form gives $-5\/128$.]),
    ([Eq. (34)], [$abs(G_1(omega))^2$ under the integral], $abs(G_1(lambda))^2$, [The Fourier transform of $theta_2$.]),
    ([After Eq. (34)], $d omega\/(2 pi A^2)$, $A^2 d omega\/(2 pi)$, [$theta_1(0)$ must be $-A^2\/(4 a b)$, by Eq. (32).]),
    ([Eq. (35)], [Terms in $2 Omega$ decay as $e^(-a abs(t)\/2)$], $e^(-a abs(t))$, [Only this form fits a numerical convolution.]),
    ([After Eq. (35)], [$e^(i a t\/2)$ with $i >= 2$, and $e^(a t)$], [$e^(-i a t\/2)$ with $i >= 1$, and $e^(-a t)$], [The tails of $theta_1$ and $theta_2$ decay at the rate $a\/2$.]),
  ),
  columns: (auto, auto, auto, 1fr),
  align: left,
) <misprints>]

Four statements in the text also need correcting.

+ Before Eq.~(18), the moments that vanish by symmetry are the odd ones, not the even ones.
+ The kernel of Eq.~(30) is not symmetric, although the text after Eq.~(26) says so. Its mean over the three pairs of arguments is, and gives the same $gamma_3$.
+ The dimensional analysis cannot reduce every case to $b = -2$. The units of time and length already fix that of energy, so $b\/a^2$ remains free.
+ Coarse sampling does not deplete the histogram near $x = 0$. Samples of a stationary process follow its density at any interval.

In three places the paper is right, and more can be said.

+ Eq.~(8), which it offers as an approximation, is exact. Multiplied by a Gaussian in the velocity, it solves the stationary Fokker–Planck equation.
+ The error of one step of the integrator is not only $O(Delta t^2)$, as Eq.~(38) states, but $O(Delta t^3)$. That is what makes the scheme one of second order.
+ $chi_2$ is the autocorrelation function of $gamma_1 + gamma_2$, as stated, but not the whole correction to $chi_1$ at its order. The term
  $chevron.l gamma_1 gamma_3 chevron.r$ is of order $A^4$ too. At $a = c = 1$, $b = -2$ the variance in a well has the term
  $(15\/64)(A^2\/2)^2$, of which $theta_2$ supplies $11\/64$.

One cross-reference is off: the remark on undulations after Eq.~(35) cites Eq.~(10) for what the main text says of Eq.~(9). The
normalisation of Eq.~(8), the kernels in Eqs.~(17), (23) and~(29), $theta_1$ in Eq.~(32) and the algorithm of Eqs.~(40) to~(42) passed
our tests as printed.
