"""Samples in a cavity."""
