"""Requests in: generated, or replayed from a trace."""
