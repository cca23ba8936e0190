"""Demand that goes unserved, at a value of lost load or within a chance constraint."""
