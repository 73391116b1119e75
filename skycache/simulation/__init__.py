"""The engine that computes transfers instead of making them."""
