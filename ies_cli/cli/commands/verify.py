"""`ies verify`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, show_reliability
from ies_cli.cli.pathway import show_years
from ies_cli.cli.request import BESIDE, FIXED_DESIGN, Request, with_flags
from ies_cli.formatting import count, number
from ies_cli.studies.result import StudyResult

if TYPE_CHECKING:
    import xarray as xr


@with_flags(*FIXED_DESIGN, out=BESIDE)
def verify(
    request: Request,
    result: flags.Design,
    case: flags.OtherCase = None,
    samples: Annotated[
        int | None, Option(metavar="N", help="Fresh days, for a case of sampled days.  [default: 500]")
    ] = None,
    seed: Annotated[int | None, Option(metavar="S", min=0, help="Other fresh days and vehicle stays.")] = None,
) -> None:
    """Run a design through every day of the year."""
    from ies_cli.studies.operation.study import FixedDesign, verify_study

    fixed = FixedDesign(result, case, flags.settings_of(request.settings), "--set")
    request.beside(result).perform(verify_study, fixed, samples, seed, show=show_result)


def show_result(result: StudyResult) -> None:
    show_year(result.dataset, result.summary)


def show_year(plan: "xr.Dataset", figures: dict[str, Any]) -> None:
    from ies_cli.results.promises import other_failures

    if "periods" in figures:
        show_years(figures)
        return
    tried = f"{figures['fresh_days']:,} fresh days" if "fresh_days" in figures else f"all {figures['hours']:,.0f} hours"
    line(
        f"Over {tried} the design costs {number(figures['total_cost'])} a year, "
        f"{round(figures['cost_error'], 4) + 0.0:+.2%} on the {number(figures['predicted_cost'])} planned, "
        f"and emits {number(figures['emissions'])} t"
    )
    if "look_ahead" in figures:
        line(f"That is with a look-ahead of {figures['look_ahead']:g} h; {_foresight(figures)}")
    if figures["over_cap"]:
        lifted = "It cannot keep to the carbon cap, and is run without it"
        line("It does not keep to the carbon cap" if "look_ahead" in figures else lifted)
    if "constraints" in figures["broken"]:
        line("It cannot keep to every constraint, and is run as near to them as it can")
    if days := figures["days_short"]:
        energy = ", ".join(f"{number(kwh)} kWh of {name}" for name, kwh in figures["unserved_by_carrier"].items())
        hours = f"in {number(figures['unserved_hours'])} hours" if energy else "in a scenario of probability 0"
        line(f"It leaves {energy or 'demand'} unserved, {hours} on {count(len(days), 'day')} from {days[0]}")
    for words, days in other_failures(figures).items():
        line(f"{words.capitalize()} on {count(len(days), 'day')} from {days[0]}")
    if days := figures["days_with_failed_outage"]:
        line(f"It does not ride through an outage on {count(len(days), 'day')}, the first of them {days[0]}")
    if allowed := figures["allowed_unserved_energy"]:
        line(
            f"It lets {number(allowed)} kWh of demand go, as the case allows"
            + "; nothing is broken" * figures["serves_all"]
        )
    elif set(figures["broken"]) <= {"constraints", "must_take"}:
        line("It serves all demand")
    if figures["largest_shortfall"]:
        line(f"The largest shortfall is {number(figures['largest_shortfall'])} kW")
    if remedy := _remedy(figures, bool(plan.in_order)):
        line(remedy)
    show_reliability(figures)
    if added := figures.get("days_added"):
        line(f"Days added to the plan: {', '.join(added)}")
    if days := figures.get("days_planned_on"):
        line(f"The plan is made on {'the whole year' if days >= 365 else count(days, 'typical day')}")


def _remedy(figures: dict[str, Any], has_dates: bool) -> str:
    if figures["serves_all"] or not has_dates:
        return ""
    if "look_ahead" in figures:
        is_blind = figures["every"] == figures["look_ahead"] and figures["perfect_foresight_unserved_energy"] == 0
        return "Each window ends with nothing in store; try a --look-ahead that is longer than --every" * is_blind
    if "days_added" not in figures and (
        figures["largest_shortfall"] or {"carbon_cap", "constraints", "must_take"} & {*figures["broken"]}
    ):
        return (
            "`ies run --refine` plans for such days"
            if figures["largest_shortfall"]
            else "`ies run --refine` mends that"
        )
    if figures["broken"] == ["vehicles"]:
        return "The plan saw other stays; a capacity.min for the chargers, or a chance, allows for that"
    return "--refine does not mend this; --set time.typical_days=all plans on the whole year"


def _foresight(figures: dict[str, Any]) -> str:
    if (cost := figures["perfect_foresight_cost"]) is None:
        return "the cost with perfect foresight was not proven in time; raise --time-limit"
    text = f"with perfect foresight it would cost {number(cost)}"
    if unserved := figures["perfect_foresight_unserved_energy"]:
        return f"{text} and leave {number(unserved)} kWh unserved"
    return text + " and serve all demand" * bool(figures["unserved_energy"])
