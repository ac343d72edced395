"""Simulate, dispatch and size hydrogen pipeline networks."""
