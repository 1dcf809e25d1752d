"""Scenarios, sweeps, stored results, statistics and verdicts."""
