"""Weather in; sun, PV, wind, COPs and the loads of buildings out. Pure functions."""
