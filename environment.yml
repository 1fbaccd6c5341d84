# For conda users. A test keeps this in step with the dependencies and extras in pyproject.toml.
name: duffing
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python >=3.11
  - h5py >=3.11
  - jsonschema >=4.18
  - llvmlite >=0.45
  - matplotlib-base >=3.9
  - nptdms >=1.9
  - numba >=0.62
  - numpy >=2.0
  - openpyxl >=3.1
  - pandas >=2.2.2
  - pyyaml >=6.0
  - scipy >=1.16
  - snakemake >=9.17,<10
  - tqdm >=4.66
  - pip
  - pip:
      - typst >=0.15
