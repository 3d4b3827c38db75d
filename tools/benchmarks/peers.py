"""Compare the built-in profile with other tools' rules: python -m tools.benchmarks.peers

On each fleet, the profile that was built without that model is given the lowest limit that warns
no more good drives than the rule does. The data is found through RANKSUM_DATA.
"""

import logging
from dataclasses import replace

import numpy as np

import ranksum
from ranksum.calibration.limits import lowest_limit
from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.evaluation.outcomes import judge
from ranksum.evaluation.rates import measure
from ranksum.evaluation.scoring import outcomes_of, peaks
from ranksum.methods.method import Setting
from ranksum.methods.rules import Rule
from tools.benchmarks.fleets import SEVEN, path_of
from tools.benchmarks.measure import show
from tools.profiles import builtin

PEERS = {"smartd": "smartd", "scrutiny": "Scrutiny", "backblaze": "Backblaze"}


def figures_of(outcomes):
    return measure(outcomes, "year", DEFAULT_HORIZON_DAYS)


def beside(peer, whole, condensed, profile):
    """Return the rule's FAR and detection, and then the profile's at the rule's false alarms."""
    rule = Rule(Setting(Target(0)), peer)
    rule.fit(whole)
    theirs = figures_of(judge(whole, rule.score(whole), DEFAULT_HORIZON_DAYS))
    limit = lowest_limit(peaks(profile.channels, builtin.good(condensed)), theirs.false_alarms)
    ours = figures_of(outcomes_of(replace(profile, limit=limit), condensed, DEFAULT_HORIZON_DAYS))
    return theirs.far_percent, theirs.detection_percent, ours.far_percent, ours.detection_percent


def main():
    fleets = {name: builtin.read(name) for name in SEVEN}
    results = {peer: [] for peer in PEERS}
    for name, condensed in fleets.items():
        whole = ranksum.read_fleet(path_of(name))
        profile = builtin.without_model_of(condensed, fleets.values())
        for peer, own in results.items():
            own.append(beside(peer, whole, condensed, profile))
    rows = []
    for peer, own in results.items():
        their_rates, theirs, our_rates, ours = np.transpose(own)
        gains = ours - theirs
        rows.append(
            [
                PEERS[peer],
                f"{theirs.mean():.1f} ({np.median(their_rates):.2f})",
                f"{ours.mean():.1f} ({np.median(our_rates):.2f})",
                f"{gains.min():+.1f} to {gains.max():+.1f}",
            ]
        )
    show(["Rule", "Its detection", "The built-in profile's", "Gain, by fleet"], rows)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()
