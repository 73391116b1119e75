"""The source and route of a request."""
