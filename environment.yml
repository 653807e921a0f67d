# For conda users: conda env create -f environment.yml. pip takes the packages from pyproject.toml.
name: covertkit
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - "--editable=.[book]"
