"""Measurements against stated targets. Each exits 1 if it misses one."""
