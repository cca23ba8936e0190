"""One plan, with its baseline, shadow prices, refinement, VSS and EVPI."""
