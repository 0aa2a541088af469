"""Compiling kernels before a clock starts, on all cores. See docs/compiling.md."""
