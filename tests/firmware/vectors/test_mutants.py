"""Porting mistakes, made in the core. The first case to fail must name each one."""
# ruff: noqa: E501

import pytest

from ranksum.firmware.vectors.mistakes import MISTAKES
from tests.firmware.kit import VECTORS, changed_core

TIED = "return (unsigned)(first + 1 + end);"
RANKED = "return sample != 0 || zeros != RANKSUM_DROP_ZEROS;"
SUMMED = "statistic > config->limit"
CONTRIBUTION = "const uint32_t contribution = channel->weight * half_ranks_of(slots);"
FELL = "transform != RANKSUM_LEVEL && reading <= last"
MUTANTS = [
    ("sort-bounds", "hole > 0 &&", "hole > 1 &&"),
    ("signed-comparison", "values[hole - 1] > value", "(int32_t)values[hole - 1] > (int32_t)value"),
    ("signed-comparison", "*below < sample", "(int32_t)*below < (int32_t)sample"),
    ("signed-comparison", SUMMED, "(int32_t)statistic > (int32_t)config->limit"),
    ("ranks-from-zero", TIED, "return (unsigned)(first + end - 1);"),
    ("tie-rank", TIED, "return (unsigned)(2 * first + 2);"),
    ("tie-rank", TIED, "return (unsigned)(2 * end);"),
    ("tie-rank", "*not_above <= sample", "*not_above < sample"),
    ("truncated-half-ranks", TIED, "return (unsigned)(first + 1 + end) & ~1u;"),
    ("zeros-counted", RANKED, "return 1;"),
    ("zeros-counted", "if (!takes_rank(sample, channel->zeros))", "if (0)"),
    ("zeros-not-kept", RANKED, "return sample != 0;"),
    ("8-bit-overflow", "unsigned sum = 0;", "uint8_t sum = 0;"),
    ("8-bit-overflow", "return slot;", "return slot & (RANKED | 0xFFu);"),
    ("16-bit-overflow", CONTRIBUTION, CONTRIBUTION.replace("uint32_t", "uint16_t")),
    ("16-bit-overflow", "contribution > channel->limit", "contribution > (uint16_t)channel->limit"),
    ("16-bit-overflow", "put(end, monitor->statistic, 4)", "put(end, (uint16_t)monitor->statistic, 4)"),
    ("16-bit-overflow", "get(state + AT_STATISTIC, 4)", "get(state + AT_STATISTIC, 2)"),
    ("16-bit-overflow", "sequence = get(state + AT_SEQUENCE, 4)", "sequence = get(state + AT_SEQUENCE, 2)"),
    ("state-layout", "put(bytes, channel->reference[j], 4)", "put(bytes, (uint16_t)channel->reference[j], 4)"),
    ("state-layout", "put(bytes, config->limit, 4)", "put(bytes, (uint16_t)config->limit, 4)"),
    ("state-not-restored", "state + AT_MEMORY + 2u * monitor->words;", "state + AT_MEMORY + (uint8_t)(2u * monitor->words);"),
    ("8-bit-overflow", "monitor->words = (uint16_t)used", "monitor->words = (uint8_t)used"),
    ("attribute-index", "readings[channel->attribute]", "readings[channel->attribute & 127]"),
    ("uncleared-window", "NO_LAST_WORD : 0u;", "NO_LAST_WORD : memory[word];"),
    ("search-bounds", "span -= half;", "span = half;"),
    ("window-ranks", "ranked * (ranked + 1u)", "ranked * ranked"),
    ("stale-window-slot", "i > 0; i--) {\n        window", "i > 1; i--) {\n        window"),
    ("stale-window-slot", "    /* The slots move", "if (!newest) return sum_of_slots(channel, memory); /*"),
    ("first-reading", "#define NO_LAST_WORD 0xFFFFu", "#define NO_LAST_WORD 0u"),
    ("wrapping-counter", FELL, "transform != RANKSUM_LEVEL && (reading == last || last >> 47)"),
    ("transform", "transform == RANKSUM_INCREMENT", "transform != RANKSUM_LEVEL"),
    ("wide-reading", "(uint16_t)(reading >> 32);", "0;"),
    ("wrapping-sample", "sample > RANKSUM_SAMPLE_MAX ? RANKSUM_SAMPLE_MAX : ", ""),
    ("missing-reading", "? sum_of_slots(channel, memory)", "? push_reading(channel, memory, 0)"),
    ("weight", CONTRIBUTION, CONTRIBUTION.replace("channel->weight * ", "")),
    ("attribute-index", "readings[channel->attribute]", "readings[channel - config->channels]"),
    ("limit-inclusive", SUMMED, "statistic >= config->limit"),
    ("limit-inclusive", "contribution > channel->limit", "contribution >= channel->limit"),
    ("limit-missed", SUMMED, "statistic >> 1 > config->limit >> 1"),
    ("rule", SUMMED, "contribution > config->limit"),
    ("lost-latch", "uint32_t statistic = 0;", "uint32_t statistic = monitor->warning = 0;"),
    ("clear", "    monitor->warning = 0;\n    return", "monitor->warning = monitor->memory[3] = 0; return"),
    ("unchecked-input", "(unsigned)channel->window + channel->reference_count", "(uint8_t)(channel->window + channel->reference_count)"),
    ("refusal-changes-state", "return RANKSUM_BAD_READING;", "monitor->memory[0] = (uint16_t)readings[0]; return RANKSUM_BAD_READING;"),
    ("byte-order", "put(end, monitor->memory[i], 2)", "put(end, monitor->memory[i] >> 8 | monitor->memory[i] << 8, 2)"),
    ("state-layout", "return ~crc;", "return crc;"),
    ("state-not-restored", "monitor->warning = state[AT_WARNING];", ""),
    ("unchecked-state", "get(end, 4) == crc_add(0, state, end)", "end"),
    ("other-config", "get(state + AT_FINGERPRINT, 4) != fingerprint(monitor->config)", "0"),
    ("slot-choice", "lead >= UINT32_C(0x80000000)", "get(first + 4, 4) < get(second + 4, 4)"),
]  # fmt: skip


def test_every_flag_has_a_mutant():
    assert {flag for flag, _, _ in MUTANTS} == set(MISTAKES)


@pytest.mark.parametrize(("flag", "right", "wrong"), MUTANTS, ids=[m[0] for m in MUTANTS])
def test_the_mistake_is_caught_and_named(command, tool, tmp_path, flag, right, wrong):
    tool("cc")
    core = changed_core(tmp_path, right, wrong)
    report = command.json("vectors", "verify", VECTORS, "--core", core, status=1)
    assert flag in report["failures"][0]["mistakes"], report["failures"][0]["id"]
