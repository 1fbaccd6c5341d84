#set text(size: 9pt)
#set par(spacing: 0.7em)
#bibliography(title: [References], style: "ieee", bytes(```bib
@online{paper,
  author = {Belousov, R. and Berger, F. and Hudspeth, A. J.},
  title = {A {Volterra}-series approach to stochastic nonlinear dynamics: {The} {Duffing} oscillator driven by white noise},
  url = {https://arxiv.org/abs/1901.07442v1},
  year = 2019,
}
@online{companion,
  author = {Belousov, R. and Berger, F. and Hudspeth, A. J.},
  title = {Volterra-series approach to stochastic nonlinear dynamics: linear response of the {Van der Pol} oscillator driven by white noise},
  url = {https://arxiv.org/abs/1908.05313},
  year = 2019,
}
@article{kalman,
  author = {Kalman, R. E.},
  title = {A new approach to linear filtering and prediction problems},
  journal = {J. Basic Eng.}, volume = 82, pages = {35--45}, year = 1960,
}
@book{jazwinski,
  author = {Jazwinski, A. H.},
  title = {Stochastic Processes and Filtering Theory},
  publisher = {Academic Press}, year = 1970,
}
@book{mccullagh,
  author = {McCullagh, P.},
  title = {Tensor Methods in Statistics},
  publisher = {{Chapman and Hall}}, year = 1987,
}
@article{snakemake,
  author = {{F. Mölder et al.}},
  title = {Sustainable data analysis with {Snakemake}},
  journal = {F1000Research}, volume = 10, pages = 33, year = 2021,
}
@article{numpy,
  author = {{C. R. Harris et al.}},
  title = {Array programming with {NumPy}},
  journal = {Nature}, volume = 585, pages = {357--362}, year = 2020,
}
@article{scipy,
  author = {{P. Virtanen et al.}},
  title = {{SciPy} 1.0: fundamental algorithms for scientific computing in {Python}},
  journal = {Nature Methods}, volume = 17, pages = {261--272}, year = 2020,
}
@inproceedings{numba,
  author = {Lam, S. K. and Pitrou, A. and Seibert, S.},
  title = {Numba: a {LLVM}-based {Python} {JIT} compiler},
  booktitle = {Proc. Second Workshop on the LLVM Compiler Infrastructure in HPC}, pages = {1--6}, year = 2015,
}
@article{matplotlib,
  author = {Hunter, J. D.},
  title = {Matplotlib: a {2D} graphics environment},
  journal = {Computing in Science \& Engineering}, volume = 9, pages = {90--95}, year = 2007,
}
```.text))
