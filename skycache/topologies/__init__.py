"""Graphs in: generators, importers and segments."""
