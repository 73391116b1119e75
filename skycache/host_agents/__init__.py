"""The process on each host that keeps its store, serves and fetches. Standard library only."""
