import hashlib

import pytest
from pytest import approx

from ies_cli import InputError
from ies_cli.components.ev_fleet.charging_log import read_charging_log


@pytest.fixture
def read(tmp_path):
    def read(text, energy="kWh"):
        (tmp_path / "log.csv").write_bytes(text.encode())
        return read_charging_log(tmp_path, "log.csv", "in", "out", energy)

    return read


def test_the_public_log_loads_unedited(shared):
    events, warnings, _ = read_charging_log(shared, "data/ev/workplace-charging.csv", "created", "ended", "kwhTotal")
    assert (len(events), events[:, 2].sum()) == (3395, approx(19_723.7, abs=0.05))
    assert events[0] == approx([15 + 40 / 60 + 26 / 3600, 1.510555556, 7.78])
    assert "55 of 3395 events with no energy" in warnings[0]


def test_a_german_export_with_a_title_and_an_open_event(read):
    text = "Ladungen;;\nIn;Out;Energie (Wh)\n30.01.2023 22:30;31.01.2023 06:00;7500,5\n31.01.2023 20:00;;\n"
    events, warnings, digest = read(text, "Energie (Wh)")
    assert events.tolist() == [[22.5, 7.5, approx(7.5005)]]
    assert warnings == ["log.csv: 1 of 2 events left out for a missing time or energy, the first on line 4"]
    assert digest == hashlib.sha256(text.encode()).hexdigest()


@pytest.mark.parametrize(("times", "stay"), [("22:00,06:00", 8), ("2023-03-25T22:00+01:00,2023-03-26T06:00+02:00", 7)])
def test_stays_over_midnight(read, times, stay):
    assert read(f"in,out,kWh\n{times},5\n")[0].tolist() == [[22, stay, 5]]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2023-01-02 09:00,2023-01-02 08:00,5", "line 2: out is before in"),
        ("2023-01-02 09:00,soon,5", "line 2: 'soon' is not a date"),
        ("09:00,10:00,-5", "line 2: kWh is negative"),
        ("09:00,10:00,full", "line 2: 'full' is not a number; correct it or remove the row"),
        ("2023-01-02,2023-01-03,5", "line 2: 2023-01-02 has no time of day"),
        ("01/02/2023 09:00,01/02/2023 10:00,5", "line 2: .* write the dates year first"),
        ("09:00,NA,5", "has no row with all of in, out, kWh"),
    ],
)
def test_faults_name_line_and_cause(read, row, said):
    with pytest.raises(InputError, match=f"log.csv: {said}"):
        read(f"in,out,kWh\n{row}\n")


def test_an_unknown_column(read):
    with pytest.raises(InputError, match="line 1: there is no column kWhs; did you mean kWh"):
        read("in,out,kWh\n09:00,10:00,5\n", "kWhs")
