"""An EPW, TMY3, PVGIS or NSRDB file in, an hourly year of weather out."""
