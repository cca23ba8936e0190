"""Electric vehicles: uncontrolled, smart or V2G."""
