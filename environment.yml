# For conda users: conda env create -f environment.yml. The packages are those of pyproject.toml.
name: covertkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - "bokeh>=3.6,<4"
      - "clarabel>=0.11"
      - "cvxpy>=1.6"
      - "ipykernel>=6.29"
      - "ipywidgets>=8.1,<9"
      - "jinja2>=3.1"
      - "joblib>=1.4"
      - "jupyter-bokeh>=4.0.5"
      - "jupyterlab>=4.2,<5"
      - "jupytext>=1.16"
      - "markdown-it-py>=3"
      - "markupsafe>=2.1"
      - "mdit-py-plugins>=0.4"
      - "nbformat>=5.10"
      - "numpy>=2.0"
      - "pandas>=2.2"
      - "papermill>=2.6"
      - "pydantic>=2.8,<3"
      - "pygments>=2.17"
      - "ruamel.yaml>=0.18"
      - "scipy>=1.15"
      - "scs>=3.2"
      - "sympy>=1.13"
      - "threadpoolctl>=3.5"
      - "tqdm>=4.66"
      - "voila>=0.5.13,<0.6"
      - "jupyter-book>=1.0.4,<2"
      - "sphinx-mathjax-offline>=0.0.2"
      - "--editable=."
