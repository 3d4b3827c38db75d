"""The channels that a weighted detector may use, and what is believed of each beforehand."""

from dataclasses import replace
from typing import NamedTuple

from ranksum.calibration.evidence import as_evidence, gather_evidence
from ranksum.calibration.rarity import STANDING_WEIGHT, rare_channel, rarity_channels
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.screening import learnable
from ranksum.core.detector import Channel
from ranksum.fleet.drives import Drives
from ranksum.notices import held_notices

# How far a weight is expected to move, where rarity's weight for a counter's level is 1.
_STANDING_SPREAD = 0.2
_BURST_SPREAD = 0.1
_WINDOW_SPREAD = 0.05


class Candidate(NamedTuple):
    channel: Channel  # of weight 1
    prior: float  # its weight in the rarity profile, on the same scale as `spread`
    spread: float


def candidates_for(recipe: Recipe, fleet: Drives) -> list[Candidate]:
    """For each counter: where it stands, its latest burst, and its bursts within the window."""
    good = fleet.select(~fleet.failed)
    # What rarity leaves out may yet get a weight here, so its notices would mislead.
    with held_notices():
        trusted = gather_evidence(fleet, recipe.attributes)
    counters = trusted
    if not recipe.attributes and (found := learnable(fleet)):
        counters = [as_evidence(fleet, watched, ()) for watched in found]
    priors = {
        replace(channel, weight=1): channel.weight / STANDING_WEIGHT
        for channel in rarity_channels(recipe, trusted, good)
    }
    spreads: dict[Channel, float] = {}
    for counter in counters:
        standing = rare_channel(recipe, good, counter.standing, window=1, weight=1)
        recent = rare_channel(recipe, good, counter.recent, recipe.window, weight=1)
        spreads.setdefault(standing, _STANDING_SPREAD)
        spreads.setdefault(replace(recent, window=1), _BURST_SPREAD)
        spreads.setdefault(recent, _WINDOW_SPREAD)
    return [
        Candidate(channel, priors.get(channel, 0), spread) for channel, spread in spreads.items()
    ]
