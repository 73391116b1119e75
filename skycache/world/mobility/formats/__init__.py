"""Files of movements. Each reader fills in a `Recording`."""
