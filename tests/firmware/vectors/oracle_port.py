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

    def init(self, config):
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
        limit = None if config["rule"] else config["limit"]
        self.config, self.channels, self.sequence = config, channels, 0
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

    def fingerprint(self):
        config = SimpleNamespace(**self.config)
        head = (config.limit, config.tag, len(self.channels), config.attribute_count, config.rule)
        data = struct.pack("<2I3B", *head)
        for c in self.channels:
            count, transform = len(c.reference), TRANSFORMS.index(c.transform)
            small = (count, c.window, c.attribute, transform, c.zeros, c.weight)
            data += struct.pack(f"<{count + 1}I6B", *c.reference, c.limit, *small)
        return zlib.crc32(data)

    def save(self):
        monitor = self.monitor
        self.sequence = (self.sequence + 1) % 2**32
        head = (monitor.warning, self.sequence, self.fingerprint(), sum(monitor.contributions))
        data = b"RS\x01" + struct.pack("<B3I", *head)
        for c, last, window in zip(self.channels, monitor.last, monitor.windows, strict=True):
            slots = [slot(c, sample) for sample in reversed(window)]
            data += (NO_READING if last is None else last).to_bytes(6, "little")
            data += struct.pack(f"<{len(slots)}H", *slots).ljust(2 * c.window, b"\0")
        return {"state": (data + struct.pack("<I", zlib.crc32(data))).hex()}

    def fault(self, state):
        end = 16 + sum(6 + 2 * c.window for c in self.channels)
        if len(state) < end + 4 or state[:3] != b"RS\x01":
            return "bad_state"
        if state[8:12] != struct.pack("<I", self.fingerprint()):
            return "other_config"
        sealed = state[end : end + 4] == struct.pack("<I", zlib.crc32(state[:end]))
        return None if sealed else "bad_state"

    def load(self, slots):
        states = [bytes.fromhex(each) for each in slots]
        whole = [state for state in states if not self.fault(state)]
        need(whole, max(self.fault(state) or "" for state in states))
        first, second = (int.from_bytes(state[4:8], "little") for state in (whole[0], whole[-1]))
        state = whole[0] if (first - second) % 2**32 < 2**31 else whole[-1]
        self.monitor.warning, self.sequence = struct.unpack_from("<?I", state, 3)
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
