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

#include "ranksum.h"
#include "ranksum_config.h"

/* ---- What goes into firmware ------------------------------------------- */

/* Compile with -ffunction-sections, so that the linker can drop what you do not call. */

/* A slot has room to spare, so that firmware with another config finds the warning in it.
 * `resume` reads both into static buffers, which take more RAM than the monitor does. */
#define SLOT_BYTES (RANKSUM_CONFIG_STATE_BYTES > 512u ? RANKSUM_CONFIG_STATE_BYTES : 512u)

/* Yours to write, for slots 0 and 1. read_slot fills all SLOT_BYTES. write_slot
 * erases one slot and writes it, and must not disturb the other.
 *
 * Each returns false if it failed, and will be called again later. Never pass off
 * a failed read as blank bytes: that slot may hold a warning. But for a slot that
 * was never written, or is lost for good, give blank bytes and return true. */
static bool read_slot(unsigned slot, uint8_t *bytes);
static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length);

static ranksum_monitor monitor;
static uint16_t memory[RANKSUM_CONFIG_WORDS];
static bool may_write; /* false while a slot that could not be read may hold a warning */
static uint8_t unwritten[RANKSUM_CONFIG_STATE_BYTES];
static size_t unwritten_length;

static ranksum_status start_afresh(void)
{
    may_write = false;
    unwritten_length = 0;
    return ranksum_monitor_init(&monitor, &ranksum_profile, memory, RANKSUM_CONFIG_WORDS);
}

/* Reads the slots, unless that has been done. */
static void resume(void)
{
    static uint8_t slots[2][SLOT_BYTES];
    if (!may_write) {
        const uint8_t *first = read_slot(0, slots[0]) ? slots[0] : NULL;
        const uint8_t *second = read_slot(1, slots[1]) ? slots[1] : NULL;
        const ranksum_status status = ranksum_monitor_resume(&monitor, first, second, SLOT_BYTES);
        may_write = status == RANKSUM_OK || (first != NULL && second != NULL);
    }
}

/* Returns true once the slots hold all that the monitor does. */
static bool store(void)
{
    while (may_write) {
        if (unwritten_length == 0 &&
            ranksum_monitor_save_changes(&monitor, unwritten, sizeof unwritten,
                                         &unwritten_length) != RANKSUM_OK) {
            /* The RAM is damaged, so go back to what was stored. A flipped bit that
             * leaves a possible value is not noticed. */
            (void)start_afresh();
            resume();
            return false;
        }
        if (unwritten_length == 0) {
            return true;
        }
        if (!write_slot(monitor.sequence & 1u, unwritten, unwritten_length)) {
            return false;
        }
        unwritten_length = 0;
    }
    return false;
}

/* Fails only for a bad config. Slots that cannot be read are tried again at each reading. */
static ranksum_status power_on(void)
{
    const ranksum_status status = start_afresh();
    if (status == RANKSUM_OK) {
        resume();
        if (monitor.sequence != 0) {
            (void)store(); /* mends a slot that a power cut left behind */
        }
    }
    return status;
}

/* Call this once every RANKSUM_CONFIG_INTERVAL_SECONDS of power-on time, with a count for
 * each RANKSUM_ATTRIBUTE_ constant. RANKSUM_OK does not mean that the result is stored. */
static ranksum_status take_reading(const uint64_t *readings)
{
    resume();
    const ranksum_status status =
        ranksum_monitor_update(&monitor, readings, RANKSUM_CONFIG_ATTRIBUTES);
    (void)store(); /* what it cannot store now, it stores at the next reading */
    return status;
}

/* Lowers the warning, but the next reading raises it again if the windows are still over the
 * limit. Repeat it until it returns true: till then, a power cut could undo it. */
static bool clear_warning(void)
{
    resume();
    return ranksum_monitor_clear(&monitor) == RANKSUM_OK && store();
}

/* Forgets the windows as well as the warning. Repeat it until it returns true. */
static bool reset_history(void)
{
    may_write = start_afresh() == RANKSUM_OK;
    return store();
}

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

/* As after a repair. Returns true if the warning stays down through a power cycle. */
static bool refurbish(void)
{
    return clear_warning() && reset_history() && power_on() == RANKSUM_OK && !monitor.warning;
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
        printf("%7u %9lu %7d\n", number, (unsigned long)monitor.statistic, monitor.warning);
    }
}
