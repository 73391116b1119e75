"""The scenario file: its keys, loading, overrides, and the bundled scenarios."""
