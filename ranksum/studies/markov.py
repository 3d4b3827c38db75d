"""Compute the mean time to data loss of an array whose failures may be predicted.

A state is (drives failed, drives predicted to fail). The others are healthy, and each of those
turns at the rate 1/MTTF: predicted with the chance `detection`, and otherwise failed. Each
predicted drive is replaced at 1/MTTR or fails at 1/lead. Failed drives are rebuilt one at a time,
at 1/MTTR. One more failure than the parity loses data.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Rates:
    mttf_hours: float
    mttr_hours: float
    detection: float = 0  # a share
    lead_hours: float = 0


class _State(NamedTuple):
    failed: int
    predicted: int


class _Chain:
    """A Markov chain, solved by folding each state into its neighbours in turn.

    This is the method of Grassmann, Taksar and Heyman. It never subtracts, so it keeps its
    precision however far apart the rates are.
    """

    def __init__(self, states: list[_State]) -> None:
        self.moves: dict[_State, dict[_State, float]] = {state: {} for state in states}  # per hour
        self.sources: dict[_State, set[_State]] = defaultdict(set)
        self.loss_rate = dict.fromkeys(states, 0.0)
        # For each hour in a state: that hour, and those then spent in the states folded into it.
        self.hours = dict.fromkeys(states, 1.0)

    def add_move(self, source: _State, target: _State, rate: float) -> None:
        moves = self.moves[source]
        moves[target] = moves.get(target, 0.0) + rate
        self.sources[target].add(source)

    def fold(self, state: _State) -> None:
        """Remove a state, and send what entered it straight on to where it would have gone."""
        onward = self.moves.pop(state)
        total_rate = self.loss_rate[state] + sum(onward.values())
        remaining = [source for source in self.sources.pop(state, ()) if source in self.moves]
        for source in sorted(remaining):
            share = self.moves[source].pop(state) / total_rate
            self.loss_rate[source] += share * self.loss_rate[state]
            self.hours[source] += share * self.hours[state]
            for target, rate in onward.items():
                if target != source:
                    self.add_move(source, target, share * rate)


def mttdl_hours(rates: Rates, drives: int, parity: int) -> float:
    """Return the mean time to data loss, starting with every drive healthy."""
    detection = rates.detection if rates.lead_hours else 0
    most_predicted = drives if detection else 0
    states = []
    for predicted in range(most_predicted + 1):
        most_failed = min(parity, drives - predicted)
        states += [_State(failed, predicted) for failed in range(most_failed + 1)]
    chain = _Chain(states)
    for state in states:
        for target, rate in _moves(state, rates, drives, detection).items():
            if target.failed > parity:
                chain.loss_rate[state] += rate
            elif rate:
                chain.add_move(state, target, rate)
    for state in reversed(states[1:]):
        chain.fold(state)
    healthy = states[0]
    return chain.hours[healthy] / chain.loss_rate[healthy]


def _moves(state: _State, rates: Rates, drives: int, detection: float) -> dict[_State, float]:
    """Return the states that can come next, each with its rate per hour."""
    failed, predicted = state
    decline_rate = (drives - failed - predicted) / rates.mttf_hours
    moves = {
        _State(failed, predicted + 1): decline_rate * detection,
        _State(failed + 1, predicted): decline_rate * (1 - detection),
    }
    if predicted:
        moves[_State(failed + 1, predicted - 1)] = predicted / rates.lead_hours
        moves[_State(failed, predicted - 1)] = predicted / rates.mttr_hours
    if failed:
        moves[_State(failed - 1, predicted)] = 1 / rates.mttr_hours
    return moves
