/* How firmware uses ranksum: start up, take readings, and keep the warning through
 * power cuts. SPDX-License-Identifier: MIT
 *
 *     cc -std=c99 -O2 example.c ranksum.c -o example
 *
 * `./example` shows a drive going bad. `./example -` replays readings from
 * standard input: for each, a count for every attribute of ranksum_config.h in
 * order, with -1 for one that is missing.
 */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "ranksum_store.h"

/* ---- Your flash driver: here, two slots of RAM -------------------------- */

typedef uint8_t slot_bytes[sizeof(ranksum_record)];
static slot_bytes reserved_area[2];

static bool read_slot(void *context, unsigned slot, void *bytes, size_t length)
{
    slot_bytes *slots = context;
    memcpy(bytes, slots[slot], length);
    return true;
}

static bool write_slot(void *context, unsigned slot, const void *bytes, size_t length)
{
    slot_bytes *slots = context;
    memset(slots[slot], 0xFF, sizeof slots[slot]);
    memcpy(slots[slot], bytes, length);
    return true;
}

static const ranksum_flash flash = {read_slot, write_slot, reserved_area};

/* ---- What goes into firmware -------------------------------------------- */

static ranksum_store store;

static void at_start_up(void)
{
    ranksum_store_power_on(&store, &flash);
}

/* Call this from a background task, at start-up and then every hour. */
static ranksum_status in_the_background(uint32_t power_on_hours, const uint64_t *readings)
{
    const ranksum_status status = ranksum_store_take_reading(&store, power_on_hours, readings);
    (void)ranksum_store_save(&store, &flash); /* what fails now is tried again next time */
    return status;
}

/* This touches no flash, so it is safe in the host's command path. */
static ranksum_health when_the_host_asks(void)
{
    return ranksum_store_health(&store);
}

/* Returns true if the warning is gone for good. Zero the drive's counters too. */
static bool after_a_repair(void)
{
    ranksum_store_clear(&store);
    return ranksum_store_save(&store, &flash);
}

/* ---- A stand-in for the rest of the drive ------------------------------- */

#define HOURS_BETWEEN_READINGS ((RANKSUM_CONFIG_INTERVAL_SECONDS + 3599u) / 3600u)

/* Returns 1 for a reading, 0 at the end, and -1 for input that is not a reading. */
static int next_reading(int replay, unsigned number, uint64_t *readings)
{
    for (size_t i = 0; i < RANKSUM_CONFIG_ATTRIBUTES; i++) {
        long long value = number <= 4 ? 0 : 1LL << 2 * (number & 15u) >> 8;
        const int matched = replay ? scanf("%18lld", &value) : number <= 10 ? 1 : EOF;
        if (matched != 1) {
            return matched == EOF && i == 0 ? 0 : -1;
        }
        readings[i] = (uint64_t)value; /* -1 becomes RANKSUM_MISSING */
    }
    return 1;
}

int main(int argc, char **argv)
{
    const int replay = argc > 1 && strcmp(argv[1], "-") == 0;
    uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
    bool warned = false;
    puts("reading statistic warning");
    for (unsigned number = 1;; number++) {
        const int got = next_reading(replay, number, readings);
        if (got == 0) {
            break;
        }
        /* The power is cycled before each reading, to show that the windows are not lost. Once the
         * warning is up they are no longer saved, so then the drive stays on. */
        if (!warned) {
            at_start_up();
        }
        const uint32_t hours = (uint32_t)(number * HOURS_BETWEEN_READINGS);
        if (got < 0 || in_the_background(hours, readings) != RANKSUM_OK) {
            fprintf(stderr, "Reading %u is not %u counts of up to 48 bits.\n", number,
                    RANKSUM_CONFIG_ATTRIBUTES);
            return 2;
        }
        const ranksum_health health = when_the_host_asks();
        if (health == RANKSUM_NOT_KNOWN) {
            fputs("The slots cannot be read.\n", stderr);
            return 1;
        }
        warned = health != RANKSUM_HEALTHY;
        printf("%7u %9lu %7d\n", number, (unsigned long)store.statistic, warned);
    }
    at_start_up();
    const bool warning_was_kept = (when_the_host_asks() == RANKSUM_WARNED) == warned;
    return warning_was_kept && after_a_repair() ? 0 : 1;
}
