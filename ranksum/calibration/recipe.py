"""A recipe for a rank-sum detector, and how it is fitted to a fleet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ranksum.calibration.limits import lowest_limit, shared_limits
from ranksum.calibration.references import burst_counts, paper_reference, tail_reference
from ranksum.calibration.screening import default_specs
from ranksum.calibration.selection import select_attributes
from ranksum.calibration.target import Target
from ranksum.calibration.theory import exact_limit, gaussian_limit
from ranksum.calibration.weighted import FAILURES_TO_WEIGH, learn_channels
from ranksum.choices import DEFAULT_CHANNELS, DEFAULT_HORIZON_DAYS, Transform
from ranksum.core.arguments import check_pool, whole_flag
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.core.detector import CHANNELS_MAX, Channel, Detector
from ranksum.durations import DAY
from ranksum.errors import InputError, check_choice, printable
from ranksum.evaluation.outcomes import check_horizon
from ranksum.evaluation.scoring import outcomes_of, trials_of
from ranksum.evaluation.splits import drives_to_fit
from ranksum.fleet.drives import Drives
from ranksum.notices import notify

METHODS = ("single", "ored", "multivariate", "weighted")
REFERENCES = ("tail", "paper")
THEORIES = {"gaussian": gaussian_limit, "exact": exact_limit}


@dataclass(frozen=True)
class Recipe:
    """Every choice that is not made from data."""

    target: Target
    method: str = "multivariate"
    reference: str = "tail"
    attributes: Sequence[str] = ()
    window: int = DEFAULT_WINDOW
    reference_size: int = DEFAULT_REFERENCE
    ignore_zeros: bool = True
    limit_from: str = "data"
    horizon: float = DEFAULT_HORIZON_DAYS
    seed: int = 0
    max_channels: int = DEFAULT_CHANNELS
    day_ahead: bool = False

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("reference", self.reference, REFERENCES)
        check_choice("limit_from", self.limit_from, ("data", *THEORIES))
        check_horizon(self.horizon)
        for name, least in (("window", 1), ("reference_size", 1), ("seed", 0), ("max_channels", 1)):
            flag = "--" + name.replace("_", "-")
            object.__setattr__(self, name, whole_flag(getattr(self, name), flag, least))
        try:
            check_pool(self.window, self.reference_size)
        except ValueError as error:
            raise InputError(str(error)) from None
        self._check_flags_fit_method()
        if self.limit_from != "data" and (self.target.far == 0 or self.target.confidence):
            raise InputError(
                f"--limit-from {self.limit_from} does not look at the drives, so it needs a "
                "--far above 0 and takes no --confidence."
            )

    def _check_flags_fit_method(self) -> None:
        own, others = (
            ("max_channels", "day_ahead"),
            ("reference", "window", "ignore_zeros", "limit_from"),
        )
        for name in others if self.method == "weighted" else own:
            if getattr(self, name) != getattr(Recipe, name):
                flag = "--keep-zeros" if name == "ignore_zeros" else f"--{name.replace('_', '-')}"
                raise InputError(
                    f"{flag} is only for --method weighted."
                    if name in own
                    else f"--method weighted makes that choice itself, so leave out {flag}."
                )
        if self.day_ahead and self.horizon < 1:
            raise InputError("--day-ahead needs a --horizon of 1 day or more.")

    def unweighted(self, fleet: Drives) -> "Recipe":
        plain = replace(self, method="multivariate", max_channels=DEFAULT_CHANNELS, day_ahead=False)
        return replace(plain, attributes=self.attributes or default_specs(fleet))


def feasible(recipe: Recipe, fleet: Drives, failures: int) -> Recipe:
    """The recipe, or the unweighted one in its place if there is too little to learn from."""
    if recipe.method != "weighted" or failures >= FAILURES_TO_WEIGH:
        return recipe
    notify(
        f"Too few failures to learn weights from: {failures}, and it takes {FAILURES_TO_WEIGH}. "
        "The unweighted multivariate test is used instead."
    )
    return recipe.unweighted(fleet)


def weighted_detectors(recipe: Recipe, fleet: Drives) -> list[Detector]:
    """For each number of channels from 1 up, or none if no attribute tells failures apart."""
    fitting = drives_to_fit(fleet.failed, recipe.seed)
    sets = learn_channels(
        fleet,
        fitting,
        specs=recipe.attributes,
        most=recipe.max_channels,
        reference_size=recipe.reference_size,
        seconds=(DAY * recipe.day_ahead, recipe.horizon * DAY),
        seed=recipe.seed,
    )
    # The limit is set on good drives that the weights never saw. It is raised if that is what it
    # takes to meet the target on all of them.
    limits, unseen = [], fleet.select(~fitting)
    if sets and recipe.target.far > 0 and recipe.target.allowance(unseen) < 1:
        notify(
            f"The limit is set on the {unseen.drive_count:,} good drives that the weights did not "
            "see, too few to allow one false alarm. The default method may detect more."
        )
    for drives in (unseen, fleet.select(~fleet.failed)) if sets else ():
        trials, allowed = (
            trials_of(sets, drives, recipe.target.per),
            recipe.target.allowance(drives),
        )
        limits.append([lowest_limit(scores, allowed, trials.weights) for scores in trials.scores])
    return [Detector(channels, max(pair)) for channels, *pair in zip(sets, *limits, strict=True)]


def fit_each_size(recipe: Recipe, fleet: Drives) -> tuple[Recipe, list[Detector]]:
    """The recipe that was followed, and its detector after any smaller ones found on the way."""
    if recipe.method == "weighted":
        if detectors := weighted_detectors(recipe, fleet):
            return recipe, detectors
        notify("No attribute tells the failures apart, so the unweighted test is used.")
        recipe = recipe.unweighted(fleet)
    return recipe, [_fit_unweighted(recipe, fleet)]


def fit(recipe: Recipe, fleet: Drives) -> Detector:
    """The detector, with `notes` gaining what a user should know of the choices made."""
    _, sizes = fit_each_size(recipe, fleet)
    return sizes[-1]


def _fit_unweighted(recipe: Recipe, fleet: Drives) -> Detector:
    watched = select_attributes(fleet, recipe.attributes)
    good = fleet.select(~fleet.failed)
    if len(watched) > CHANNELS_MAX:
        raise InputError(f"there are {len(watched)} attributes, and the most is {CHANNELS_MAX}.")
    channels = [_channel(recipe, good, name, transform) for name, transform in watched]
    if recipe.method != "single" or len(channels) == 1:
        return set_limits(recipe, channels, good)
    singles = [set_limits(recipe, [channel], good) for channel in channels]
    if not fleet.failed.any():
        notify(
            f"With no failures to choose by, {printable(channels[0].attribute)} is watched because "
            "it comes first. Name another with --attribute."
        )
        return singles[0]
    failed = fleet.select(fleet.failed)
    best = max(singles, key=lambda d: outcomes_of(d, failed, recipe.horizon).warned.sum())
    notify(
        f"Chose {printable(best.attributes[0])}, which alone detects the most failures. "
        "Name another with --attribute."
    )
    return best


def set_limits(recipe: Recipe, channels: Sequence[Channel], good: Drives) -> Detector:
    target, theory = recipe.target, THEORIES.get(recipe.limit_from)
    if recipe.method != "ored":
        if theory:
            return Detector(channels, theory(channels, target.far / 100))
        trials = trials_of([channels], good, target.per)
        return Detector(
            channels, lowest_limit(trials.scores[0], target.allowance(good), trials.weights)
        )
    if theory:
        limits = [theory([channel], target.far / 100 / len(channels)) for channel in channels]
    else:
        trials = trials_of([[channel] for channel in channels], good, target.per)
        limits = shared_limits(trials.scores, target.allowance(good, len(channels)), trials.weights)
    return Detector([replace(c, limit=limit) for c, limit in zip(channels, limits, strict=True)])


def _channel(recipe: Recipe, good: Drives, attribute: str, transform: Transform) -> Channel:
    if recipe.reference == "tail":
        reference = tail_reference(burst_counts(good, attribute, transform), recipe.reference_size)
    else:
        reference = paper_reference(good, attribute, transform, recipe.reference_size, recipe.seed)
    return Channel(
        attribute,
        reference,
        transform=transform,
        window=recipe.window,
        ignore_zeros=recipe.ignore_zeros,
    )
