"""Studies, sweeps, statistics and reports."""
