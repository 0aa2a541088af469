"""The shop as arrays, and the times that an order gives: what all kernels share."""
