/* ranksum: see ranksum.h. SPDX-License-Identifier: MIT
 *
 * `unsigned` may have only 16 bits, so it holds nothing above 65,535.
 *
 * MISRA C:2012 deviations, as cppcheck's addon reports them. The addon does not
 * check every rule, so this is no claim of compliance.
 *
 *   7.2   required  One false finding: UINT32_C adds the suffix that it asks for.
 *   2.3   advisory  One type exists only to check a struct's layout as it compiles.
 *   2.4   advisory  The addon takes the enums' unnamed tags for unused ones.
 *   2.5   advisory  Some of the header's macros are only for callers.
 *   8.7   advisory  Some public functions are called from inside the file too.
 *   12.1  advisory  Comparisons, shifts and arithmetic rely on C's precedence.
 *   15.5  advisory  A function returns as soon as it refuses its input.
 *   17.8  advisory  Three parameters serve as their loop's variable, which saves code.
 *   18.4  advisory  The search subtracts pointers into one array, which saves instructions.
 */
#include "ranksum.h"

#include <stdbool.h>

/* These affect size and speed alone. SHARED is for a helper that even -Os would
 * copy into each caller. INLINED is for the body of the two updates: firmware
 * links only one, and each copy leaves out the other's way of scoring. SEARCH is
 * for a loop that GCC, once it has inlined it, runs short of registers for. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define SHARED __attribute__((noinline)) static
#define INLINED __attribute__((always_inline)) static inline
#else
#define SHARED static
#define INLINED static
#endif
#if defined(__clang__)
#define SEARCH INLINED
#else
#define SEARCH SHARED
#endif

/* ---- The sorting path --------------------------------------------------- */

ranksum_status ranksum_sort(uint32_t *values, size_t count)
{
    if (values == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    if (count > RANKSUM_POOL_MAX) {
        return RANKSUM_BAD_SIZE;
    }
    /* Insertion: the least code, and quick on a pool that is mostly in order. */
    for (size_t i = 1; i < count; i++) {
        const uint32_t value = values[i];
        size_t hole = i;
        while (hole > 0u && values[hole - 1u] > value) {
            values[hole] = values[hole - 1u];
            hole--;
        }
        values[hole] = value;
    }
    return RANKSUM_OK;
}

/* The first plus the last rank that `value` holds, which is twice their mean.
 * It must be among the sorted values. */
SHARED unsigned tied_half_rank(const uint32_t *sorted, size_t count, uint32_t value)
{
    size_t first = 0;
    while (sorted[first] != value) {
        first++;
    }
    size_t end = first;
    while (end < count && sorted[end] == value) {
        end++;
    }
    return (unsigned)(first + 1u + end); /* <= 500 */
}

static bool ascending(const uint32_t *values, size_t count, uint32_t least)
{
    for (size_t i = 0; i < count; i++) {
        if (values[i] < least) {
            return false;
        }
        least = values[i];
    }
    return true;
}

ranksum_status ranksum_rank(const uint32_t *sorted, size_t count, uint16_t *half_ranks)
{
    if (count > RANKSUM_POOL_MAX) {
        return RANKSUM_BAD_SIZE;
    }
    if (sorted == NULL || half_ranks == NULL || !ascending(sorted, count, 0)) {
        return RANKSUM_BAD_ARGUMENT;
    }
    for (size_t i = 0; i < count; i++) {
        half_ranks[i] = (uint16_t)tied_half_rank(sorted, count, sorted[i]);
    }
    return RANKSUM_OK;
}

static bool takes_rank(uint32_t sample, uint8_t zeros)
{
    return sample != 0u || zeros != (uint8_t)RANKSUM_DROP_ZEROS;
}

ranksum_status ranksum_rank_sum(const uint32_t *warning, size_t warning_count,
                                const uint32_t *reference, size_t reference_count, uint8_t zeros,
                                uint32_t *pool, uint16_t *half_ranks)
{
    if ((warning == NULL && warning_count > 0u) || (reference == NULL && reference_count > 0u) ||
        pool == NULL || half_ranks == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    if (warning_count > RANKSUM_POOL_MAX || reference_count > RANKSUM_POOL_MAX - warning_count) {
        return RANKSUM_BAD_SIZE;
    }
    if (zeros > (uint8_t)RANKSUM_KEEP_ZEROS) {
        return RANKSUM_BAD_OPTION;
    }
    size_t pooled = 0;
    for (size_t i = 0; i < reference_count + warning_count; i++) {
        const uint32_t sample = i < reference_count ? reference[i] : warning[i - reference_count];
        if (takes_rank(sample, zeros)) {
            pool[pooled] = sample;
            pooled++;
        }
    }
    (void)ranksum_sort(pool, pooled);
    unsigned sum = 0;
    for (size_t i = 0; i < warning_count; i++) {
        if (takes_rank(warning[i], zeros)) {
            sum += tied_half_rank(pool, pooled, warning[i]); /* <= 250 * 251, fits 16 bits */
        }
    }
    *half_ranks = (uint16_t)sum;
    return RANKSUM_OK;
}

/* ---- The streaming path -------------------------------------------------
 *
 * With c samples ranked in the window, the half-ranks are
 *
 *     c * (c + 1) + the sum of their scores,
 *     score = 2 * (references below the sample) + (references equal to it),
 *
 * because among themselves the samples always hold the ranks 1 to c. So a
 * sample is scored once, on arrival, and its slot in the window holds RANKED
 * plus its score. The slot of a dropped zero, like an empty one, holds 0. The
 * scores add up to at most 2 * 125 * 125, which is below RANKED, so one sum of
 * the slots gives both c and the sum of the scores.
 *
 * A channel's memory is its last reading in three words, low word first, and
 * then its window, newest first.
 */
#define RANKED_SHIFT 15
#define RANKED 0x8000u
#define LAST_WORDS RANKSUM_CHANNEL_WORDS(0u)

/* No reading exceeds this, so the first one needs no flag to say "no growth". */
#define NO_LAST_WORD 0xFFFFu

#define NOT_KNOWN 0xFFu /* in place of a stored warning */

static uint32_t sample_of(uint8_t transform, uint64_t last, uint64_t reading)
{
    uint64_t sample = reading;
    if (transform != (uint8_t)RANKSUM_LEVEL && reading <= last) {
        return 0;
    }
    if (transform == (uint8_t)RANKSUM_INCREMENT) {
        sample -= last;
    }
    return sample > RANKSUM_SAMPLE_MAX ? RANKSUM_SAMPLE_MAX : (uint32_t)sample;
}

/* This and `update` are shaped to fit the budget on a Cortex-M0.
 * After any change, run `make footprint`. */
SEARCH unsigned slot_of(const ranksum_channel *channel, uint32_t sample)
{
    if (!takes_rank(sample, channel->zeros)) {
        return 0;
    }
    unsigned span = channel->reference_count;
    if (span == 0u) {
        return RANKED;
    }
    /* Two binary searches side by side. Each ends on the last reference that
     * passes its test, or on the first if none does. */
    const uint32_t *below = channel->reference;
    const uint32_t *not_above = below;
    for (unsigned half = span >> 1; half > 0u; half = span >> 1) {
        if (below[half] < sample) {
            below = &below[half];
        }
        if (not_above[half] <= sample) {
            not_above = &not_above[half];
        }
        span -= half;
    }
    const ptrdiff_t passed = (below - channel->reference) + (not_above - channel->reference);
    unsigned slot = RANKED + (unsigned)passed;
    slot += *below < sample ? 1u : 0u;
    slot += *not_above <= sample ? 1u : 0u;
    return slot; /* <= RANKED + 2 * 249 */
}

/* The same slot, from the steps between the references. */
SHARED unsigned slot_by_steps(const ranksum_channel *channel, const uint16_t *steps,
                              uint32_t sample)
{
    if (!takes_rank(sample, channel->zeros)) {
        return 0;
    }
    unsigned slot = RANKED;
    uint32_t reference = 0;
    for (unsigned i = 0; i < channel->reference_count; i++) {
        reference += steps[i]; /* <= 249 * 65,535 */
        slot += reference < sample ? 1u : 0u;
        slot += reference <= sample ? 1u : 0u;
    }
    return slot; /* <= RANKED + 2 * 249 */
}

static uint32_t half_ranks_of(uint32_t slots)
{
    const uint32_t ranked = slots >> RANKED_SHIFT;
    return ranked * (ranked + 1u) + (slots & (RANKED - 1u)); /* <= 250 * 251, fits 16 bits */
}

SHARED uint32_t sum_of_slots(const ranksum_channel *channel, const uint16_t *memory)
{
    uint32_t slots = 0;
    for (unsigned i = 0; i < channel->window; i++) {
        slots += memory[LAST_WORDS + i];
    }
    return slots;
}

/* Returns the new sum of the slots. */
INLINED uint32_t push_reading(const ranksum_channel *channel, const uint16_t *const *steps,
                              unsigned number, uint16_t *memory, uint64_t reading)
{
    const uint64_t last = memory[0] | (uint32_t)memory[1] << 16 | (uint64_t)memory[2] << 32;
    memory[0] = (uint16_t)reading;
    memory[1] = (uint16_t)(reading >> 16);
    memory[2] = (uint16_t)(reading >> 32);
    const uint32_t sample = sample_of(channel->transform, last, reading);
    const unsigned newest =
        steps == NULL ? slot_of(channel, sample) : slot_by_steps(channel, steps[number], sample);

    /* The slots move along, which spares the RAM for a ring's position. */
    uint16_t *window = &memory[LAST_WORDS];
    uint32_t slots = newest;
    for (unsigned i = channel->window - 1u; i > 0u; i--) {
        window[i] = window[i - 1u];
        slots += window[i];
    }
    window[0] = (uint16_t)newest;
    return slots;
}

static ranksum_status check_channel(const ranksum_channel *channel)
{
    if (channel->window == 0u ||
        (unsigned)channel->window + channel->reference_count > RANKSUM_POOL_MAX) {
        return RANKSUM_BAD_SIZE;
    }
    if (channel->transform > (uint8_t)RANKSUM_GROWING ||
        channel->zeros > (uint8_t)RANKSUM_KEEP_ZEROS) {
        return RANKSUM_BAD_OPTION;
    }
    const uint32_t least = takes_rank(0, channel->zeros) ? UINT32_C(0) : UINT32_C(1);
    if ((channel->reference == NULL && channel->reference_count > 0u) ||
        !ascending(channel->reference, channel->reference_count, least)) {
        return RANKSUM_BAD_REFERENCE;
    }
    return RANKSUM_OK;
}

/* With bool for these two, Clang compares all 64 bits, and an update is over budget. */
static int over_48_bits(uint64_t reading)
{
    return (uint32_t)(reading >> 32) >> 16 != 0u;
}

static int is_refused(uint64_t reading)
{
    const bool missing = ((uint32_t)(reading >> 32) & (uint32_t)reading) == 0xFFFFFFFFu;
    return over_48_bits(reading) && !missing;
}

static bool is_ready(const ranksum_monitor *monitor)
{
    return monitor != NULL && monitor->config != NULL;
}

ranksum_status ranksum_monitor_init(ranksum_monitor *monitor, const ranksum_config *config,
                                    uint16_t *memory, size_t words)
{
    if (monitor == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    monitor->config = NULL;
    monitor->memory = memory;
    monitor->statistic = 0;
    monitor->sequence = 0;
    monitor->warning = 0;
    monitor->stored[0] = NOT_KNOWN;
    monitor->stored[1] = NOT_KNOWN;
    monitor->digest = 0;
    monitor->fingerprint = 0;
    if (config == NULL || config->channels == NULL || memory == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    if (config->channel_count == 0u) {
        return RANKSUM_BAD_SIZE;
    }
    if (config->rule > (uint8_t)RANKSUM_ANY) {
        return RANKSUM_BAD_OPTION;
    }
    unsigned used = 0; /* <= 255 * 253, fits 16 bits */
    for (unsigned i = 0; i < config->channel_count; i++) {
        const ranksum_channel *channel = &config->channels[i];
        const ranksum_status status = check_channel(channel);
        if (status != RANKSUM_OK) {
            return status;
        }
        if (channel->attribute >= config->attribute_count) {
            return RANKSUM_BAD_ATTRIBUTE;
        }
        for (unsigned word = 0; word < RANKSUM_CHANNEL_WORDS(channel->window); word++) {
            if (used == words) {
                return RANKSUM_NO_ROOM;
            }
            memory[used] = word < LAST_WORDS ? NO_LAST_WORD : 0u;
            used++;
        }
    }
    monitor->words = (uint16_t)used;
    monitor->config = config;
    return RANKSUM_OK;
}

INLINED ranksum_status update(ranksum_monitor *monitor, const uint16_t *const *steps,
                              const uint64_t *readings, size_t count)
{
    /* Not through is_ready, since the call would count against the budget. */
    if (monitor == NULL || readings == NULL || monitor->config == NULL ||
        count != monitor->config->attribute_count) {
        return RANKSUM_BAD_ARGUMENT;
    }
    /* Init made sure of at least one attribute and one channel. */
    do {
        count--;
        if (is_refused(readings[count]) != 0) {
            return RANKSUM_BAD_READING;
        }
    } while (count > 0u);
    const ranksum_config *config = monitor->config;
    uint16_t *memory = monitor->memory;
    const ranksum_channel *channel = config->channels;
    unsigned left = config->channel_count;
    uint32_t statistic = 0;
    do {
        const uint64_t reading = readings[channel->attribute];
        const unsigned number = config->channel_count - left;
        const uint32_t slots = over_48_bits(reading)
                                   ? sum_of_slots(channel, memory)
                                   : push_reading(channel, steps, number, memory, reading);
        memory = &memory[RANKSUM_CHANNEL_WORDS(channel->window)];
        const uint32_t contribution = channel->weight * half_ranks_of(slots);
        statistic += contribution; /* <= 255 * 255 * 62,750, fits 32 bits */
        /* The sum only grows, so if part of it is over the limit, so is the whole. */
        if (config->rule == (uint8_t)RANKSUM_SUM ? statistic > config->limit
                                                 : contribution > channel->limit) {
            monitor->warning = 1;
        }
        channel++;
        left--;
    } while (left > 0u);
    monitor->statistic = statistic;
    return RANKSUM_OK;
}

ranksum_status ranksum_monitor_update(ranksum_monitor *monitor, const uint64_t *readings,
                                      size_t count)
{
    return update(monitor, NULL, readings, count);
}

ranksum_status ranksum_monitor_update_by_steps(ranksum_monitor *monitor,
                                               const uint16_t *const *steps,
                                               const uint64_t *readings, size_t count)
{
    if (steps == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    return update(monitor, steps, readings, count);
}

ranksum_status ranksum_monitor_contributions(const ranksum_monitor *monitor,
                                             uint32_t *contributions, size_t count)
{
    if (!is_ready(monitor) || contributions == NULL || count != monitor->config->channel_count) {
        return RANKSUM_BAD_ARGUMENT;
    }
    const uint16_t *memory = monitor->memory;
    for (size_t i = 0; i < count; i++) {
        const ranksum_channel *channel = &monitor->config->channels[i];
        contributions[i] = channel->weight * half_ranks_of(sum_of_slots(channel, memory));
        memory = &memory[RANKSUM_CHANNEL_WORDS(channel->window)];
    }
    return RANKSUM_OK;
}

ranksum_status ranksum_monitor_clear(ranksum_monitor *monitor)
{
    if (!is_ready(monitor)) {
        return RANKSUM_BAD_ARGUMENT;
    }
    monitor->warning = 0;
    return RANKSUM_OK;
}

void ranksum_empty_windows(const ranksum_config *config, uint16_t *memory)
{
    unsigned used = 0; /* <= 255 * 253, fits 16 bits */
    for (unsigned i = 0; i < config->channel_count; i++) {
        const ranksum_channel *channel = &config->channels[i];
        for (unsigned word = 0; word < RANKSUM_CHANNEL_WORDS(channel->window); word++) {
            memory[used] = word < LAST_WORDS ? NO_LAST_WORD : 0u;
            used++;
        }
    }
}

void ranksum_monitor_attach(ranksum_monitor *monitor, const ranksum_config *config,
                            uint16_t *memory)
{
    monitor->config = config;
    monitor->memory = memory;
    monitor->warning = 0;
}

/* ---- Saved state --------------------------------------------------------
 *
 * Four 32-bit fields, the memory's 16-bit words, and a CRC-32 of all those.
 * Every number is little-endian.
 */
#define STATE_MARK UINT32_C(0x015352) /* 'R', 'S', version 1; the fourth byte is the warning */
#define AT_WARNING 3u
#define AT_SEQUENCE 4u
#define AT_FINGERPRINT 8u
#define AT_STATISTIC 12u
#define AT_MEMORY 16u
#define CRC_BYTES 4u
#define CRC_POLYNOMIAL 0xEDB88320u
#define CRC_RESIDUE 0x2144DF1Cu /* the CRC of any bytes that end in their own CRC */

/* A config and a channel each end in so many one-byte fields. The fingerprint
 * takes them as they lie, so this does not compile if they are padded apart. */
#define CONFIG_SETTINGS 3u
#define CHANNEL_SETTINGS 6u
#define AT_CONFIG_SETTINGS offsetof(ranksum_config, channel_count)
#define AT_CHANNEL_SETTINGS offsetof(ranksum_channel, reference_count)
typedef char settings_are_adjacent[offsetof(ranksum_config, rule) + 1u ==
                                               AT_CONFIG_SETTINGS + CONFIG_SETTINGS &&
                                           offsetof(ranksum_channel, weight) + 1u ==
                                               AT_CHANNEL_SETTINGS + CHANNEL_SETTINGS
                                       ? 1
                                       : -1];

/* These two also serve for a 16-bit word, since at least the CRC follows it. */
SHARED void put(uint8_t *bytes, uint32_t value)
{
    for (unsigned i = 0; i < 4u; i++) {
        bytes[i] = (uint8_t)value;
        value >>= 8;
    }
}

SHARED uint32_t get(const uint8_t *bytes)
{
    uint32_t value = 0;
    for (unsigned i = 4; i > 0u; i--) {
        value = value << 8 | bytes[i - 1u];
    }
    return value;
}

/* The CRC-32 of zlib, a bit at a time: a table would be half the size of the core. */
SHARED uint32_t crc_add(uint32_t before, const uint8_t *bytes, size_t count)
{
    uint32_t crc = ~before;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (unsigned bit = 0; bit < 8u; bit++) {
            crc = crc >> 1 ^ (crc & 1u) * CRC_POLYNOMIAL;
        }
    }
    return ~crc;
}

SHARED uint32_t crc_add_number(uint32_t before, uint32_t number)
{
    uint8_t bytes[4];
    put(bytes, number);
    return crc_add(before, bytes, sizeof bytes);
}

/* The CRC-32 of every field of the config, in the order of ranksum.h. It costs
 * ten times as much as the rest of a save, so the monitor keeps it. */
SHARED uint32_t fingerprint_of(ranksum_monitor *monitor)
{
    uint32_t crc = monitor->fingerprint;
    if (crc == 0u) {
        const ranksum_config *config = monitor->config;
        crc = crc_add_number(crc, config->limit);
        crc = crc_add_number(crc, config->tag);
        crc = crc_add(crc, &((const uint8_t *)config)[AT_CONFIG_SETTINGS], CONFIG_SETTINGS);
        for (unsigned i = 0; i < config->channel_count; i++) {
            const ranksum_channel *channel = &config->channels[i];
            for (unsigned j = 0; j < channel->reference_count; j++) {
                crc = crc_add_number(crc, channel->reference[j]);
            }
            crc = crc_add_number(crc, channel->limit);
            crc = crc_add(crc, &((const uint8_t *)channel)[AT_CHANNEL_SETTINGS], CHANNEL_SETTINGS);
        }
        monitor->fingerprint = crc;
    }
    return crc;
}

/* Refuses a warning or a slot that no readings could have given. The statistic
 * is not checked, since each update works it out anew. */
SHARED ranksum_status check_possible(const ranksum_config *config, const uint8_t *state)
{
    size_t at = AT_MEMORY;
    for (unsigned i = 0; i < config->channel_count; i++) {
        const ranksum_channel *channel = &config->channels[i];
        at += 2u * LAST_WORDS;
        for (unsigned j = 0; j < channel->window; j++) {
            const uint32_t slot = (uint16_t)get(&state[at]);
            if (slot != 0u && slot - RANKED > 2u * channel->reference_count) {
                return RANKSUM_BAD_STATE;
            }
            at += 2u;
        }
    }
    return state[AT_WARNING] > 1u ? RANKSUM_BAD_STATE : RANKSUM_OK;
}

ranksum_status ranksum_monitor_save(ranksum_monitor *monitor, uint8_t *state, size_t size)
{
    if (!is_ready(monitor) || state == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    if (size < RANKSUM_STATE_BYTES(monitor->words)) {
        return RANKSUM_NO_ROOM;
    }
    put(state, STATE_MARK);
    state[AT_WARNING] = monitor->warning;
    put(&state[AT_SEQUENCE], monitor->sequence + 1u);
    put(&state[AT_FINGERPRINT], fingerprint_of(monitor));
    put(&state[AT_STATISTIC], monitor->statistic);
    size_t end = AT_MEMORY;
    for (size_t i = 0; i < monitor->words; i++) {
        put(&state[end], monitor->memory[i]);
        end += 2u;
    }
    put(&state[end], crc_add(0, state, end));
    const ranksum_status status = check_possible(monitor->config, state);
    if (status == RANKSUM_OK) {
        monitor->sequence++;
    }
    return status;
}

static bool has_mark(const uint8_t *state)
{
    return get(state) << 8 == STATE_MARK << 8;
}

SHARED ranksum_status check_state(ranksum_monitor *monitor, const uint8_t *state, size_t size)
{
    const size_t length = RANKSUM_STATE_BYTES(monitor->words);
    if (state == NULL || size < length || !has_mark(state)) {
        return RANKSUM_BAD_STATE;
    }
    /* Before the checksum, since only the right config knows where that is. */
    const uint32_t fingerprint = fingerprint_of(monitor);
    if (get(&state[AT_FINGERPRINT]) != fingerprint) {
        /* A write that stopped short of the fingerprint's last byte left it blank from there. */
        const bool torn = get(&state[AT_FINGERPRINT + 3u]) == get(&state[length - CRC_BYTES]);
        return torn ? RANKSUM_BAD_STATE : RANKSUM_OTHER_CONFIG;
    }
    if (crc_add(0, state, length) != CRC_RESIDUE) {
        return RANKSUM_BAD_STATE;
    }
    return check_possible(monitor->config, state);
}

/* By the difference of their sequences, so that those may wrap. */
static bool is_older(const uint8_t *state, const uint8_t *other)
{
    return get(&state[AT_SEQUENCE]) - get(&other[AT_SEQUENCE]) >= 0x80000000u;
}

ranksum_status ranksum_monitor_load(ranksum_monitor *monitor, const uint8_t *first,
                                    const uint8_t *second, size_t size)
{
    if (!is_ready(monitor) || first == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    const ranksum_status first_status = check_state(monitor, first, size);
    const ranksum_status second_status = check_state(monitor, second, size);
    if (first_status != RANKSUM_OK && second_status != RANKSUM_OK) {
        return first_status == RANKSUM_BAD_STATE ? second_status : first_status;
    }
    const uint8_t *state = first;
    if (second_status == RANKSUM_OK && (first_status != RANKSUM_OK || is_older(first, second))) {
        state = second;
    }
    monitor->warning = state[AT_WARNING];
    monitor->sequence = get(&state[AT_SEQUENCE]);
    monitor->statistic = get(&state[AT_STATISTIC]);
    for (size_t i = 0; i < monitor->words; i++) {
        monitor->memory[i] = (uint16_t)get(&state[AT_MEMORY + 2u * i]);
    }
    return RANKSUM_OK;
}

/* ---- Keeping two slots -------------------------------------------------- */

/* The multiplier is odd, so a change in any one word changes the digest. */
SHARED uint32_t digest_of(const ranksum_monitor *monitor)
{
    uint32_t digest = 0;
    for (size_t i = 0; i < monitor->words; i++) {
        digest = (digest + monitor->memory[i]) * 0x9E3779B1u;
    }
    return digest;
}

ranksum_status ranksum_monitor_save_changes(ranksum_monitor *monitor, uint8_t *state, size_t size,
                                            size_t *length)
{
    if (!is_ready(monitor) || state == NULL || length == NULL) {
        return RANKSUM_BAD_ARGUMENT;
    }
    const uint32_t digest = digest_of(monitor);
    if (monitor->stored[0] == monitor->warning && monitor->stored[1] == monitor->warning &&
        monitor->digest == digest) {
        *length = 0;
        return RANKSUM_OK;
    }
    const ranksum_status status = ranksum_monitor_save(monitor, state, size);
    if (status == RANKSUM_OK) {
        monitor->stored[monitor->sequence & 1u] = monitor->warning;
        monitor->digest = digest;
        *length = RANKSUM_STATE_BYTES(monitor->words);
    }
    return status;
}

/* Another config's state has a length that is not known, so every length is tried. */
static bool is_whole_of_other_config(ranksum_monitor *monitor, const uint8_t *state, size_t size)
{
    size_t length = RANKSUM_STATE_BYTES(RANKSUM_CHANNEL_WORDS(1u));
    if (state == NULL || size < length || !has_mark(state) || state[AT_WARNING] > 1u) {
        return false;
    }
    const uint32_t fingerprint = fingerprint_of(monitor);
    if (get(&state[AT_FINGERPRINT]) == fingerprint) {
        return false;
    }
    uint32_t crc = crc_add(0, state, length);
    while (crc != CRC_RESIDUE && size - length >= 2u) {
        crc = crc_add(crc, &state[length], 2);
        length += 2u;
    }
    return crc == CRC_RESIDUE;
}

ranksum_status ranksum_monitor_resume(ranksum_monitor *monitor, const uint8_t *first,
                                      const uint8_t *second, size_t size)
{
    if (!is_ready(monitor)) {
        return RANKSUM_BAD_ARGUMENT;
    }
    const uint8_t *newest = NULL;
    uint8_t stored[2] = {NOT_KNOWN, NOT_KNOWN};
    for (unsigned i = 0; i < 2u; i++) {
        const uint8_t *state = i == 0u ? first : second;
        bool whole = true;
        if (check_state(monitor, state, size) == RANKSUM_OK) {
            const unsigned parity = state[AT_SEQUENCE] & 1u;
            stored[parity] = state[AT_WARNING];
            /* If they differ and lie in the other order, one write could go over the right one. */
            if (parity != i && stored[0] + stored[1] == 1u) {
                stored[0] = NOT_KNOWN;
                stored[1] = NOT_KNOWN;
            }
        } else {
            whole = is_whole_of_other_config(monitor, state, size);
        }
        if (whole && (newest == NULL || is_older(newest, state))) {
            newest = state;
        }
    }
    if (newest == NULL) {
        return RANKSUM_BAD_STATE;
    }
    const uint8_t warning = monitor->warning | newest[AT_WARNING];
    /* This is refused if the state is another config's, and the windows then stay. */
    (void)ranksum_monitor_load(monitor, newest, NULL, size);
    monitor->warning = warning;
    monitor->sequence = get(&newest[AT_SEQUENCE]);
    monitor->stored[0] = stored[0];
    monitor->stored[1] = stored[1];
    monitor->digest = digest_of(monitor);
    return RANKSUM_OK;
}
