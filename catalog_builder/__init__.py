"""The offline pipeline: grid, run every method, select, verify, report."""
