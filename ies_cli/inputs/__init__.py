"""A case and its days in, one xarray Dataset of declared arrays out."""
