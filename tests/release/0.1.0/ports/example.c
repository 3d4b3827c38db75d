/* How firmware uses ranksum: start up, take readings, and keep the state through
 * power cuts. SPDX-License-Identifier: MIT
 *
 *     cc -std=c99 -O2 example.c ranksum.c -o example
 *
 * `./example` shows a drive going bad. `./example -` replays readings from
 * standard input: for each, a count for every attribute of ranksum_config.h in
 * order, with -1 for one that is missing.
 */
#include <stdio.h>
#include <string.h>

#include "ranksum.h"
#include "ranksum_config.h"

/* ---- What goes into firmware ------------------------------------------- */

static ranksum_monitor monitor;
static uint16_t memory[RANKSUM_CONFIG_WORDS];

/* Stands for two sectors of the drive's reserved area. */
static uint8_t reserved_area[2][RANKSUM_CONFIG_STATE_BYTES];

static ranksum_status power_on(void)
{
    const ranksum_status status =
        ranksum_monitor_init(&monitor, &ranksum_profile, memory, RANKSUM_CONFIG_WORDS);
    if (status == RANKSUM_OK) {
        /* This fails on a new drive and after a change of config: a fresh start. */
        (void)ranksum_monitor_load(&monitor, reserved_area[0], reserved_area[1],
                                   RANKSUM_CONFIG_STATE_BYTES);
    }
    return status;
}

/* Call this once every RANKSUM_CONFIG_INTERVAL_SECONDS. */
static ranksum_status take_reading(const uint64_t *readings)
{
    uint8_t state[RANKSUM_CONFIG_STATE_BYTES];
    ranksum_status status = ranksum_monitor_update(&monitor, readings, RANKSUM_CONFIG_ATTRIBUTES);
    if (status == RANKSUM_OK) {
        status = ranksum_monitor_save(&monitor, state, sizeof state);
    }
    if (status == RANKSUM_OK) {
        memcpy(reserved_area[monitor.sequence & 1u], state, sizeof state);
    }
    return status;
}

/* ---- A stand-in for the rest of the drive ------------------------------ */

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
            return 0;
        }
        /* The power is cycled before every reading, to show that nothing is lost. */
        if (got < 0 || power_on() != RANKSUM_OK || take_reading(readings) != RANKSUM_OK) {
            fprintf(stderr, "Reading %u is not %u counts of up to 48 bits.\n", number,
                    RANKSUM_CONFIG_ATTRIBUTES);
            return 2;
        }
        printf("%7u %9lu %7d\n", number, (unsigned long)monitor.statistic, monitor.warning);
    }
}
