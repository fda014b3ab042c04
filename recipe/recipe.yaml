# The conda package, for rattler-build. tests/test_setup.py checks the version and requirements.
package:
  name: gtnav
  version: "1.3.0"

source:
  path: ..

build:
  noarch: python
  script: python -m pip install . --no-deps --no-build-isolation
  python:
    entry_points:
      - gtnav = gtnav.cli:main

requirements:
  host:
    - python>=3.11
    - hatchling>=1.27
    - pip
  run:
    - python>=3.11
    - graph-tool-base>=2.45,<3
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

about:
  summary: Navigation in indexed networks, on graph-tool
  license: MIT
  license_file: LICENSE
