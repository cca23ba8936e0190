"""Boilers, chillers, heat pumps, CHP units and fuel cells, with unit commitment."""
