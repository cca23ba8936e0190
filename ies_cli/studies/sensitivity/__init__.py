"""A design in; its NPV with each main input moved down and up, and the values at which it breaks even, out."""
