"""Which caches are on."""
