"""The parts of an engine in motion, for VTK, the workbench and glTF."""
