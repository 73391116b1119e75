"""Joins a scenario, the core, an engine and the run folder."""
