"""The steps of a vector, answered by the oracle from what docs/vectors.md and ranksum.h say."""

import struct
import zlib
from types import SimpleNamespace

from tests import oracle

TRANSFORMS = ["increment", "level", "growing"]
NO_READING = 2**48 - 1


class RefusedError(Exception):
    pass


def need(condition, status):
    if not condition:
        raise RefusedError(status)


def slot(channel, sample):
    if sample == 0 and channel.ignore_zeros:
        return 0
    # Alone in a window, a sample's half-rank is its score plus 2.
    return 0x8000 + oracle.half_rank_sum([sample], channel.reference, channel.ignore_zeros) - 2


def is_sealed(state):
    return state[-4:] == struct.pack("<I", zlib.crc32(state[:-4]))


def sequence_of(state):
    return int.from_bytes(state[4:8], "little")


def newer(states):
    lead = sequence_of(states[0]) - sequence_of(states[-1])
    return states[0] if lead % 2**32 < 2**31 else states[-1]


class OraclePort:
    monitor = None

    def answer(self, op, **arguments):
        try:
            need(self.monitor or op in ("sort", "rank", "sum", "init"), "bad_argument")
            return {"status": "ok"} | getattr(self, op)(**arguments)
        except RefusedError as refusal:
            return {"status": str(refusal)}

    def sort(self, values):
        need(len(values) <= 250, "bad_size")
        return {"values": sorted(values)}

    def rank(self, values):
        need(self.sort(values)["values"] == values, "bad_argument")
        return {"half_ranks": oracle.half_ranks_of(values)}

    def sum(self, zeros, warning, reference):
        need(len(warning + reference) <= 250, "bad_size")
        need(zeros < 2, "bad_option")
        return {"sum": oracle.half_rank_sum(warning, reference, not zeros)}

    def init(self, config, words=2**16):
        self.monitor = None
        need(config["channels"], "bad_size")
        need(config["rule"] < 2, "bad_option")
        channels = []
        for fields in config["channels"]:
            c = SimpleNamespace(**fields, ignore_zeros=not fields["zeros"])
            need(0 < c.window <= 250 - len(c.reference), "bad_size")
            need(c.transform < 3 and c.zeros < 2, "bad_option")
            need(sorted(c.reference) == c.reference, "bad_reference")
            need(c.zeros or all(c.reference), "bad_reference")
            need(c.attribute < config["attribute_count"], "bad_attribute")
            c.transform = TRANSFORMS[c.transform]
            channels.append(c)
            need(sum(3 + each.window for each in channels) <= words, "no_room")
        limit = None if config["rule"] else config["limit"]
        self.config, self.channels, self.saves = config, channels, 0
        self.length = 20 + sum(6 + 2 * c.window for c in channels)
        self.stored_warnings = {}  # by slot, where that is known
        self.stored_memory = None
        self.monitor = oracle.Monitor(SimpleNamespace(channels=channels, limit=limit))
        return {}

    def shown(self):
        parts = list(self.monitor.contributions)
        return {"statistic": sum(parts), "warning": self.monitor.warning, "contributions": parts}

    def update(self, readings):
        need(len(readings) == self.config["attribute_count"], "bad_argument")
        need(all((reading or 0) < 2**48 for reading in readings), "bad_reading")
        self.monitor.update(dict(enumerate(readings)))
        return self.shown()

    def clear(self):
        self.monitor.warning = False
        return self.shown()

    def contributions(self, count):
        need(count == len(self.channels), "bad_argument")
        return self.shown()

    def sequence(self):
        return {"sequence": self.saves}

    def fingerprint(self):
        config = SimpleNamespace(**self.config)
        head = (config.limit, config.tag, len(self.channels), config.attribute_count, config.rule)
        data = struct.pack("<2I3B", *head)
        for c in self.channels:
            count, transform = len(c.reference), TRANSFORMS.index(c.transform)
            small = (count, c.window, c.attribute, transform, c.zeros, c.weight)
            data += struct.pack(f"<{count + 1}I6B", *c.reference, c.limit, *small)
        return zlib.crc32(data)

    def memory(self):
        monitor = self.monitor
        data = b""
        for c, last, window in zip(self.channels, monitor.last, monitor.windows, strict=True):
            slots = [slot(c, sample) for sample in reversed(window)]
            data += (NO_READING if last is None else last).to_bytes(6, "little")
            data += struct.pack(f"<{len(slots)}H", *slots).ljust(2 * c.window, b"\0")
        return data

    def save(self, size=None):
        need(size is None or size >= self.length, "no_room")
        monitor = self.monitor
        self.saves = (self.saves + 1) % 2**32
        head = (monitor.warning, self.saves, self.fingerprint(), sum(monitor.contributions))
        data = b"RS\x01" + struct.pack("<B3I", *head) + self.memory()
        return {"state": (data + struct.pack("<I", zlib.crc32(data))).hex()}

    def save_changes(self, size=None):
        """The windows are compared exactly, with no digest."""
        warning = self.monitor.warning
        if self.stored_warnings == {0: warning, 1: warning} and self.stored_memory == self.memory():
            return {"state": ""}
        saved = self.save(size)
        self.stored_warnings[self.saves % 2] = warning
        self.stored_memory = self.memory()
        return saved

    def is_own(self, state):
        return state[8:12] == struct.pack("<I", self.fingerprint())

    def is_possible(self, state):
        at = 16
        for c in self.channels:
            allowed = {0, *range(0x8000, 0x8000 + 2 * len(c.reference) + 1)}
            if not allowed.issuperset(struct.unpack_from(f"<{c.window}H", state, at + 6)):
                return False
            at += 6 + 2 * c.window
        return state[3] < 2

    def fault(self, state):
        if len(state) < self.length or state[:3] != b"RS\x01":
            return "bad_state"
        state = state[: self.length]
        if not self.is_own(state):
            return "bad_state" if state[11:15] == state[-4:] else "other_config"
        return None if is_sealed(state) and self.is_possible(state) else "bad_state"

    def is_whole_of_other_config(self, state):
        sealed = any(is_sealed(state[:length]) for length in range(28, len(state) + 1, 2))
        return sealed and state[:3] == b"RS\x01" and state[3] < 2 and not self.is_own(state)

    def resume(self, slots):
        states = [bytes.fromhex(each) for each in slots if each is not None]
        own = [state for state in states if not self.fault(state)]
        whole = [state for state in states if state in own or self.is_whole_of_other_config(state)]
        need(whole, "bad_state")
        state = newer(whole)
        warning = self.monitor.warning or state[3] == 1
        if state in own:
            self.load([state.hex()])
        self.monitor.warning = warning
        self.saves = sequence_of(state)
        self.stored_warnings = {sequence_of(each) % 2: each[3] == 1 for each in own}
        if set(self.stored_warnings.values()) == {False, True} and sequence_of(own[0]) % 2:
            self.stored_warnings = {}
        self.stored_memory = self.memory()
        return self.shown()

    def load(self, slots):
        states = [bytes.fromhex(each) for each in slots]
        whole = [state for state in states if not self.fault(state)]
        need(whole, max(self.fault(state) or "" for state in states))
        state = newer(whole)
        self.monitor.warning, self.saves = struct.unpack_from("<?I", state, 3)
        at = 16
        for i, c in enumerate(self.channels):
            self.monitor.last[i] = int.from_bytes(state[at : at + 6], "little")
            # The oracle keeps samples, and any sample with the stored score ranks the same.
            samples = {0, 1, *c.reference, *(value + 1 for value in c.reference)}
            by_slot = {slot(c, sample): sample for sample in samples}
            stored = struct.unpack_from(f"<{c.window}H", state, at + 6)
            self.monitor.windows[i] = [by_slot[s] for s in reversed(stored) if s in by_slot]
            at += 6 + 2 * c.window
        return self.shown()


def disagreements(suite):
    found = []
    for case in suite["cases"]:
        port = OraclePort()
        for number, step in enumerate(case["steps"], 1):
            answer = port.answer(**{key: step[key] for key in step.keys() - {"expect"}})
            if answer != step["expect"]:
                found.append((case["id"], number, answer, step["expect"]))
    return found
