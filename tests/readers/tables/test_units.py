import pytest

from ies_cli.case.units.parsing import implausible, suited_unit
from ies_cli.errors import InputError


@pytest.mark.parametrize(
    ("unit", "quantity", "size"),
    [
        ("MW", "power", 1000),
        ("w", "power", 0.001),
        ("kW_th", "power", 1),
        ("MMBtu/h", "power", 293.07107),
        ("ton of refrigeration", "power", 3.516853),
        ("GJ", "energy", 277.7778),
        ("therm", "energy", 29.307107),
        ("EUR/MWh", "price", 0.001),
        ("€ per MWh", "price", 0.001),
        ("ct/kWh", "price", 0.01),
        ("EUR/therm", "price", 1 / 29.307107),
        ("gCO₂eq/kWh", "emission_factor", 0.001),
        ("t/MWh", "emission_factor", 1),
        ("lb/MWh", "emission_factor", 0.000453592),
        ("%", "ratio", 0.01),
        ("W/kWp", "ratio", 0.001),
    ],
)
def test_sizes(unit, quantity, size):
    assert suited_unit(unit, quantity, "EUR").factor == pytest.approx(size)


@pytest.mark.parametrize(
    ("unit", "quantity", "message"),
    [
        ("kWh", "power", "measures an energy, but a power"),
        ("MBtu", "energy", "not a known unit"),
        ("USD/MWh", "price", "not in the case's currency"),
        ("$/kWh", "price", "not in the case's currency"),
    ],
)
def test_refused_units(unit, quantity, message):
    with pytest.raises(ValueError, match=message):
        suited_unit(unit, quantity, "EUR").require_currency("EUR")


def test_what_is_dear_depends_on_the_currency():
    assert implausible(150, "price", "EUR")
    assert not implausible(150, "price", "KRW")
    assert implausible(85, "ratio")
    assert not implausible(6, "ratio")


@pytest.mark.parametrize(
    ("header", "quantity", "factor"),
    [
        ("Load (MW)", "power", 1000),
        ("load_mw", "power", 1000),
        ("LoadMW", "power", 1000),
        ("Load/MW", "power", 1000),
        ("Last in W", "power", 0.001),
        ("Load (average MW)", "power", 1000),
        ("Gas [MMBtu/h]", "power", 293.07107),
        ("Electricity:Facility [J](Hourly)", "power", 1 / 3.6e6),
        ("负荷（MW）", "power", 1000),
        ("Building W", "power", 1),
        ("Block C kWh", "power", 1),
        ("Meter (1)", "power", 1),
        ("cooling_tons", "power", 3.516853),
        ("price_eur_mwh", "price", 0.001),
        ("price_eur_per_mwh", "price", 0.001),
        ("price_mwh", "price", 0.001),
        ("Preis in ct/kWh", "price", 0.01),
        ("co2_g_kwh", "emission_factor", 0.001),
        ("Intensity gCO2eq/kWh (direct)", "emission_factor", 0.001),
        ("efficiency %", "ratio", 0.01),
    ],
)
def test_unit_in_the_header(read, header, quantity, factor):
    values, notes = read([header, *["2"] * 24], quantity, days=1)
    assert values == pytest.approx(2 * factor)
    assert not notes


@pytest.mark.parametrize(
    "lines",
    [
        ["hour,load", "h,MW", *(f"{hour},2" for hour in range(24))],
        ["hour,load", ",[MW]", *(f"{hour},2" for hour in range(24))],
        ["Unit: MW", "", "hour,load", *(f"{hour},2" for hour in range(24))],
        ["load,unit", *["2,MW"] * 24],
        ["load", *["2 MW"] * 24],
    ],
)
def test_unit_elsewhere_in_the_file(read, lines):
    assert read(lines, days=1, column="load")[0] == pytest.approx(2000)


@pytest.mark.parametrize("header", ["Gas (m³)", "Load [kVA]", "Price (EUR/MWh)", "Heat (kWh/m2)", "Load (1000 kWh)"])
def test_a_column_in_a_unit_that_is_no_power_is_refused(read, header):
    with pytest.raises(InputError, match="does not convert to a power"):
        read([header, *["2"] * 24], days=1)


def test_each_column_of_a_sum_has_its_own_unit(read):
    assert read(["a (kW),b (MW)", *["1,2"] * 24], days=1, column=["a", "b"])[0] == pytest.approx(2001)


def test_kwh_a_quarter_hour_is_not_kw(read):
    assert read(["kWh", *["1"] * 35040])[0] == pytest.approx(4)
    assert read(["kW", *["1"] * 35040])[0] == pytest.approx(1)
    assert "unit: kWh" in read(["load", *["1"] * 35040])[1]


@pytest.mark.parametrize(
    ("header", "quantity", "keys", "value", "warning"),
    [
        ("load (kW)", "power", {"unit": "MW"}, 150000, "says kW, but is read as MW"),
        ("load (MW)", "power", {"scale": 1000}, 150e6, "scaled too"),
        ("price", "price", {}, 150, "very dear"),
        ("USD/MWh", "price", {"currency": "EUR"}, 0.15, "exchange rate"),
    ],
)
def test_doubtful_units_warn(read, header, quantity, keys, value, warning):
    values, notes = read([header, *["150"] * 24], quantity, days=1, **keys)
    assert values == pytest.approx(value)
    assert warning in notes


def test_scale_multiplies_the_annual_total(read):
    assert read(["1"] * 24, days=1, annual_total=87600, scale=2)[0] == pytest.approx(20)
    with pytest.raises(InputError, match="adds up to 0"):
        read(["0"] * 24, days=1, annual_total=5)
