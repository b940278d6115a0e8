"""The assembly in VTK: in a window, in picture files, and as a time series for ParaView."""
