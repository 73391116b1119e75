"""What contents there are, how popular they have been, and who holds them."""
