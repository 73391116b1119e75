"""Reading what users hand in: text, tables, YAML and settings."""
