"""A problem with logic in, linear rows out, with bounds that follow from it in place of a big M."""
