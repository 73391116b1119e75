"""What a cache admits, and what goes to make room."""
