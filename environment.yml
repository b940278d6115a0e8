# Cranktrain with PyChrono. In this folder: conda env create -f environment.yml && conda activate cranktrain
name: cranktrain
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - projectchrono::pychrono>=10
  - pip
  - pip:
      - .
