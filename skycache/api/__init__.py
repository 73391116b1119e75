"""The REST API of a live run, its metrics and dashboard, and its client."""
