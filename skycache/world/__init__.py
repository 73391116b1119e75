"""What both engines move through: positions, link rates and batteries."""
