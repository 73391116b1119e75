"""What the policies `worth` and `best-fit` share: a price for every copy."""
