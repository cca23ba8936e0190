"""What a year's temperatures say of a climate."""

import numpy as np

_WARM_ZONES = {"1A": 5000, "2A": 3500, "3A": 2500}
"""Each has more cooling degree days above 10 °C than this."""
_COLD_ZONES = {"8": 7000, "7": 5000, "6A": 4000, "5A": 3000, "4A": 2000}
"""And these more heating degree days below 18 °C."""
BALANCE_CELSIUS = 18


def heating_degree_days(temperature: np.ndarray) -> float:
    return float(np.maximum(BALANCE_CELSIUS - temperature.reshape(-1, 24).mean(axis=1), 0).sum())


def climate_zone(temperature: np.ndarray) -> str:
    """Of ASHRAE 90.1-2004. Dry and marine zones go by rain, which weather files lack, so the moist one is taken."""
    cooling, heating = (
        np.maximum(temperature.reshape(-1, 24).mean(axis=1) - 10, 0).sum(),
        heating_degree_days(temperature),
    )
    zones = [name for name, least in _WARM_ZONES.items() if cooling > least]
    return next(iter(zones + [name for name, least in _COLD_ZONES.items() if heating > least]), "3C")


def ground_temperature(temperature: np.ndarray) -> np.ndarray:
    """°C of mains water, and of the soil some metres down: halfway between the year's mean and that of 30 days."""
    hours = 30 * 24
    running = np.cumsum(np.concatenate([temperature[-hours:], temperature]))
    return (temperature.mean() + (running[hours:] - running[:-hours]) / hours) / 2
