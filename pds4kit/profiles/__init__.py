"""Profiles: everything in which one mission's bundle differs from another's, as TOML data."""
