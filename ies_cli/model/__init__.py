"""Inputs to linopy, one file a component."""
