"""Ways of moving. Each gives a node or a user its waypoints."""
