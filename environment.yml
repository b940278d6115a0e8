# Cranktrain with PyChrono. In this folder: conda env create -f environment.yml && conda activate cranktrain
name: cranktrain
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.15
  - pychrono>=10,<11
  - pip
  - pip:
      - .
