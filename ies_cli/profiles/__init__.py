"""Case to series over the year: tables, calendar, weather and what follows from it."""
