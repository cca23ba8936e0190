"""A sample as a year of one day, in which each sampled day is a scenario."""

from dataclasses import replace

import numpy as np

from ies_cli.aggregation.sampled.sample import KEY, Sample
from ies_cli.profiles.year import Profile, Year

DAY = "day"


def sampled_year(year: Year, sample: Sample) -> Year:
    """Each of the year's own scenarios is followed through all sampled days. The base becomes their mean day."""
    count = len(sample.values)
    labels = [f"sample={number:0{len(str(count))}}" for number in range(1, count + 1)]
    drawn = {profile: sample.values[:, columns] for profile, columns in sample.history.series.items()}
    days = {profile: [replace(profile, values=day[None]) for day in values] for profile, values in drawn.items()}

    def mean_day(profile: Profile) -> Profile:
        return replace(profile, values=(sample.probabilities @ drawn[profile])[None]) if profile in drawn else profile

    scenarios, replacements = [], []
    for scenario, own in zip(year.scenarios, year.replacements, strict=True):
        varied = {path: days[profile] for path, profile in (year.base | own).items() if profile in days}
        origins = dict.fromkeys(varied, KEY) | scenario.origins
        for index, (label, probability) in enumerate(zip(labels, sample.probabilities.tolist(), strict=True)):
            scenarios.append(scenario.followed_by(label, probability, origins))
            replacements.append(own | {path: profiles[index] for path, profiles in varied.items()})
    return replace(
        year,
        calendar=replace(year.calendar, given_days=((DAY, float(year.calendar.shape[0])),)),
        base={path: mean_day(profile) for path, profile in year.base.items()},
        scenarios=scenarios,
        replacements=replacements,
        end_uses={},
        stays={fleet: _stays(sample, fleet, len(year.scenarios)) for fleet in year.stays},
    )


def _stays(sample: Sample, fleet: str, scenarios: int) -> np.ndarray:
    stays = sample.history.stays(fleet, sample.values)
    return np.broadcast_to(stays, (scenarios, *stays.shape[1:])).reshape(-1, 1, *stays.shape[2:])
