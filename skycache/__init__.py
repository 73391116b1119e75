"""A testbed for caching in UAV networks."""
