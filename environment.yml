name: gtnav
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - graph-tool-base>=2.45,<3  # Without GTK. Version 3 has not been run.
  - adjusttext>=1.3
  - charset-normalizer>=3.3
  - cloudpickle>=2.2
  - lazy-loader>=0.4
  - loky>=3.4
  - matplotlib-base>=3.8
  - numba>=0.59
  - numpy>=1.24.1
  - openpyxl>=3.1.3
  - pandas>=2.1
  - rich>=13.8
  - scipy>=1.10
  - seaborn>=0.13
  - threadpoolctl>=3.1
  - tqdm>=4.66
  - typer>=0.26
  - xopen>=2.1
  - pip
