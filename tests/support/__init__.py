"""Synthetic surveys and files, shared by the tests and the benchmarks."""
