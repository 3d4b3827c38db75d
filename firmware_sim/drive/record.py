"""What `drive` tells of a replay."""

from dataclasses import asdict
from typing import TypedDict

from firmware_sim.choices import Policy
from firmware_sim.drive.replay import replay
from firmware_sim.drive.transcript import answers, transcript
from ranksum.evaluation.adapting import adapter
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.verdicts.explain import explain


class ReplayRecord(TypedDict):
    """Each field is the JSON key of the same name."""

    serial: str
    model: str
    policy: Policy
    readings: int
    exceeded: bool  # at the last reading
    first_exceeded: str | None  # a date or time
    reasons: list[str]  # for the first warning of a profile
    attributes: list[dict[str, int | None]]  # the fields of each `Entry` at the last reading
    transcript: str


def record_replay(
    history: Fleet, profile: Profile | None, power_cuts: int, seed: int
) -> ReplayRecord:
    """Replay one drive under a profile or, without one, under its thresholds."""
    if profile is not None:
        adapt = adapter(history, profile)
        history = adapt(history)
    lived = replay(history, profile, power_cuts, seed)
    first_exceeded = None
    reasons = []
    if lived.first_exceeded is not None:
        first_exceeded = history.format_time(lived.first_exceeded)
        if profile is not None:
            reasons = explain(profile, history.keep(history.time <= lived.first_exceeded))
    return {
        "serial": history.serials[0],
        "model": history.models[0],
        "policy": "threshold" if profile is None else "rank-sum",
        "readings": len(history.time),
        "exceeded": lived.drive.exceeded,
        "first_exceeded": first_exceeded,
        "reasons": reasons,
        "attributes": [asdict(entry) for entry in lived.entries],
        "transcript": transcript(answers(lived.drive)),
    }
