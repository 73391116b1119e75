"""Where a delivery leaves copies."""
