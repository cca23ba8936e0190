"""Columns of dates and times in, intervals on the site's clock out."""
