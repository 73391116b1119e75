"""What is sent ahead of a request."""
