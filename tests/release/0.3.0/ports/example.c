/* How firmware uses ranksum: start up, take readings, and keep the state through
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

/* ---- What goes into firmware ------------------------------------------- */

/* This gives power_on, take_reading, query_health, clear_warning and reset_history. They keep
 * `monitor` in two slots of SLOT_BYTES, by way of `store` and `resume`, and of the read_slot and
 * write_slot that you define below it.
 *
 * Compile with -ffunction-sections, so that the linker can drop what you do not call. */
#include "ranksum_recipe.h"

/* ---- A stand-in for the rest of the drive ------------------------------ */

static uint8_t reserved_area[2][SLOT_BYTES];

static bool read_slot(unsigned slot, uint8_t *bytes)
{
    memcpy(bytes, reserved_area[slot], SLOT_BYTES);
    return true;
}

static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length)
{
    memset(reserved_area[slot], 0xFF, SLOT_BYTES);
    memcpy(reserved_area[slot], bytes, length);
    return true;
}

/* A dead slot can refuse for ever, so the tries are counted. */
static bool succeeds(bool (*call)(void))
{
    for (unsigned tries = 0; tries < 3u; tries++) {
        if (call()) {
            return true;
        }
    }
    return false;
}

/* As after a repair. Returns true if the drive is still healthy after a power cycle and a
 * reading. That needs its counters zeroed too: lifetime counts could raise the warning again. */
static bool refurbish(void)
{
    const uint64_t zeroed_counts[RANKSUM_CONFIG_ATTRIBUTES] = {0};
    return succeeds(clear_warning) && succeeds(reset_history) && power_on() == RANKSUM_OK &&
           take_reading(zeroed_counts) == RANKSUM_OK && query_health() == RANKSUM_HEALTHY;
}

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
    puts("reading statistic warning");
    for (unsigned number = 1;; number++) {
        const int got = next_reading(replay, number, readings);
        if (got == 0) {
            return number == 1 || refurbish() ? 0 : 1;
        }
        /* The power is cycled before every reading, to show that nothing is lost. */
        if (got < 0 || power_on() != RANKSUM_OK || take_reading(readings) != RANKSUM_OK) {
            fprintf(stderr, "Reading %u is not %u counts of up to 48 bits.\n", number,
                    RANKSUM_CONFIG_ATTRIBUTES);
            return 2;
        }
        const ranksum_health health = query_health();
        if (health == RANKSUM_NOT_KNOWN) {
            fputs("The slots cannot be read.\n", stderr);
            return 1;
        }
        const bool warned = health != RANKSUM_HEALTHY;
        printf("%7u %9lu %7d\n", number, (unsigned long)monitor.statistic, warned);
    }
}
