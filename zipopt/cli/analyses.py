"""The flags that add analyses and a simulation to a kit."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict

from zipopt.cli.framework import Option, option_group
from zipopt.cli.values import NUMBER, OneOf, UsageError, Whole
from zipopt.i18n import Catalogue
from zipopt.progress import Progress

if TYPE_CHECKING:
    from zipopt.analysis.results import Advice, Sensitivity
    from zipopt.model.form import Form
    from zipopt.model.result import KitResult
    from zipopt.simulation.result import Delivery, SimulationResult

_ = Catalogue("cli")

_ANALYSES = _("Analyses")
SIMULATION = _("Simulation")


@dataclass(frozen=True)
class SimulationFlags:
    """None leaves the simulator's own default."""

    seed: int | None = None
    precision: float | None = None
    delivery: "Delivery | None" = None
    aligned_periods: bool = False
    time_limit: float | None = None

    def run(self, form: "Form", progress: Progress) -> "SimulationResult":
        from zipopt.simulation.run import simulate

        given = {name: value for name, value in vars(self).items() if value is not None}
        return simulate(form, progress=progress, **given)


class Studies(TypedDict):
    sensitivity: "Sensitivity | None"
    advice: "Advice | None"
    simulation: "SimulationResult | None"


@dataclass(frozen=True)
class Analyses:
    sensitivity: bool = False
    advice: bool = False
    verify: bool = False
    simulation: SimulationFlags = SimulationFlags()

    def run(self, result: "KitResult", progress: Progress) -> Studies:
        from zipopt.analysis.advice import advise
        from zipopt.analysis.sensitivity import sensitivity

        return {
            "sensitivity": sensitivity(result) if self.sensitivity else None,
            "advice": advise(result, progress=progress) if self.advice else None,
            "simulation": self.simulation.run(result.as_form(), progress) if self.verify else None,
        }


def _simulation_options(time_flag: str) -> tuple[Option, ...]:
    return (
        Option(
            ["--seed"],
            about=_("The seed of the random numbers. Default: 0."),
            section=SIMULATION,
            type=Whole(),
            metavar="N",
        ),
        Option(
            ["--precision"],
            about=_(
                "The half-width of the availability's confidence interval. Default: 0.002, or "
                "less for a requirement above 0.98."
            ),
            section=SIMULATION,
            type=NUMBER,
        ),
        Option(
            ["--delivery"],
            about=_("The law of delivery times. Default: own, as each strategy assumes."),
            section=SIMULATION,
            type=OneOf(("own", "fixed", "exponential")),
        ),
        Option(
            ["--aligned-periods"],
            about=_("With two levels, refill all the products' single kits on one date."),
            section=SIMULATION,
            is_flag=True,
        ),
        Option(
            [time_flag, "simulation_seconds"],
            about=_("Stop the simulation after this many seconds. Default: 60."),
            section=SIMULATION,
            type=NUMBER,
            metavar="S",
        ),
    )


def _simulation(simulation_seconds: float | None, **flags: Any) -> SimulationFlags:
    return SimulationFlags(time_limit=simulation_seconds, **flags)


def _analyses(sensitivity: bool, advice: bool, verify: bool, **flags: Any) -> Analyses:
    simulation = _simulation(**flags)
    if simulation != SimulationFlags() and not verify:
        raise UsageError(_("the options of the simulation need --verify."))
    return Analyses(sensitivity, advice, verify, simulation)


simulation_options = option_group("simulation", _simulation, *_simulation_options("--time-limit"))
analysis_options = option_group(
    "analyses",
    _analyses,
    Option(
        ["--sensitivity"],
        about=_("Show the kit's availability if the rates are 0.5 to 2 times the estimate."),
        section=_ANALYSES,
        is_flag=True,
    ),
    Option(
        ["--advice"],
        about=_(
            "Show what a shorter period, a faster delivery or another strategy would bring on "
            "the limiting lines."
        ),
        section=_ANALYSES,
        is_flag=True,
    ),
    Option(
        ["--verify"],
        about=_("Check the kit by simulation, and add that to the documents."),
        section=SIMULATION,
        is_flag=True,
    ),
    *_simulation_options("--verify-time-limit"),
)
