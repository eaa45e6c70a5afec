"""Measures salz, and writes the figures in memory_budget.md and docs/benchmarks.md."""
