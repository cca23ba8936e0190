import numpy as np
import pandas as pd
import pytest
from parts import converter, grid, solar

import ies_cli

TARIFF = {
    "time_of_use": [
        {"months": "6-8", "weekdays": "mon-fri", "hours": "14-19", "value": 0.9},
        {"weekdays": "weekend", "value": 0.1},
        {"value": 0.2},
    ]
}


@pytest.fixture(params=[0, 1])
def year(request, tmp_path):
    rng = np.random.default_rng(request.param)
    hour = np.arange(8760)
    winter, noon = np.cos(2 * np.pi * hour / 8760), -np.cos(2 * np.pi * hour / 24)
    weather = np.repeat(rng.normal(size=365), 24)
    table = pd.DataFrame(
        {
            "a": 50 + 20 * noon + rng.gamma(2, 5, 8760),
            "b": rng.gamma(2, 10, 8760),
            "heat": np.maximum(0, 100 * winter + 30 * weather),
            "sun": np.maximum(0, noon) * np.repeat(rng.uniform(0.1, 0.9, 365), 24),
            "cop": np.clip(3 - winter - 0.2 * weather, 2, 4),
        }
    ).round(4)
    table.to_csv(tmp_path / "year.csv", index=False)
    return table


def site(days, method="hierarchical"):
    def column(name):
        return {"file": "year.csv", "column": name}

    return {
        "time": {"typical_days": days, "clustering": {"method": method}},
        "buildings": {
            "a": {"demand": {"electricity": column("a"), "heat": column("heat")}},
            "b": {"demand": {"electricity": column("b")}},
        },
        "tariffs": grid(TARIFF),
        "technologies": {
            "pv": solar(column("sun"), capex=999),
            "pump": converter("electricity", "heat", column("cop")),
        },
    }


@pytest.mark.parametrize(
    ("days", "method"), [(1, "hierarchical"), (12, "hierarchical"), (6, "k-medoids"), (6, "k-means")]
)
def test_totals_peaks_and_ranges_are_kept(write, year, days, method):
    inputs = ies_cli.read_inputs(write(site(days, method)))
    electricity, heat = (inputs.demand.sel(carrier=carrier) for carrier in ("electricity", "heat"))
    kept = {"a": electricity.sel(building="a"), "b": electricity.sel(building="b"), "heat": heat.sel(building="a")}
    kept |= {"sun": inputs.renewable_availability, "cop": inputs.converter_efficiency}
    assert inputs.day_weight.sum() == 365
    for name, series in kept.items():
        assert float((series * inputs.day_weight).sum()) == pytest.approx(year[name].sum(), rel=1e-8)
        assert year[name].min() - 1e-9 <= series.min() <= series.max() <= year[name].max() + 1e-9
    assert float(electricity.sum("building").max()) == pytest.approx((year.a + year.b).max())
    assert float(heat.max()) == pytest.approx(year.heat.max())
    assert inputs.renewable_availability.sel(hour=0).max() == 0


@pytest.mark.parametrize("days", [1, 12])
def test_every_date_keeps_its_own_tariff(write, year, days):
    typical, whole = (ies_cli.read_inputs(write(site(count))) for count in (days, "all"))
    assert (typical.tariff_price.values[typical.stands_in] == whole.tariff_price.values).all()


def test_peak_days_are_added_with_weight_one(write, year):
    inputs = ies_cli.read_inputs(write(site(6)))
    assert inputs.sizes["day"] == 8
    assert inputs.day_weight[inputs.stands_in[year.heat.argmax() // 24]] == 1


def test_a_scenario_with_its_own_series_keeps_its_own_peak_and_total(write, year):
    other = {"probability": 0.5, "set": {"buildings.a.demand.heat.column": "b"}}
    inputs = ies_cli.read_inputs(
        write(site(6) | {"uncertainty": {"scenarios": {"base": {"probability": 0.5}, "other": other}}})
    )
    heat = inputs.demand.sel(scenario="other", carrier="heat", building="a")
    assert (float(heat.max()), float((heat * inputs.day_weight).sum())) == pytest.approx((year.b.max(), year.b.sum()))


def test_the_summary_says_how_well_they_fit(write, year):
    few, many = (
        ies_cli.summary(ies_cli.run(write(site(days))))["time"]["fit"]["buildings.a.demand.heat"] for days in (3, 30)
    )
    assert few["total_error"] == few["peak_error"] == 0
    assert 0 < many["rmse"] < few["rmse"]


def test_the_elbow_finds_the_kinds_of_day_that_there_are(write):
    rng = np.random.default_rng(0)
    kinds = np.array([[9, 1, 1, 1], [1, 9, 1, 1], [1, 1, 9, 1], [1, 1, 1, 9]])
    write(
        pd.DataFrame({"kW": (kinds[rng.integers(4, size=365)] + rng.uniform(0, 1, (365, 4))).ravel()}).to_csv(
            index=False
        ),
        "load.csv",
    )
    time = {"step_hours": 6, "clustering": {"method": "k-means", "elbow": True}}
    one = {"time": time, "buildings": {"a": {"demand": {"electricity": {"file": "load.csv"}}}}, "tariffs": grid()}
    assert ies_cli.read_inputs(write(one)).sizes["day"] == 4 + 1
