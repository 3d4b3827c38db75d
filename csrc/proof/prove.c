/* What Frama-C's Eva analyses to prove an export free of run-time errors.
 * SPDX-License-Identifier: MIT
 *
 * Each function is called on a monitor in any state, with any input. Every
 * buffer is exactly as large as ranksum.h asks, and resume is also given slots
 * of 512 bytes, as the recipe has. No call changes the three
 * fields that the analysis relies on, so the proof covers any order of calls
 * after an init that succeeded.
 */
#include "__fc_builtin.h"

#include "ranksum.h"
#include "ranksum_config.h"

static ranksum_monitor monitor;
static uint16_t memory[RANKSUM_CONFIG_WORDS];

static void make_any(void *bytes, size_t count)
{
    Frama_C_make_unknown((char *)bytes, count);
}

static void make_any_state(void)
{
    /*@ assert monitor.config == &ranksum_profile; */
    /*@ assert monitor.memory == &memory[0]; */
    /*@ assert monitor.words == sizeof(memory) / sizeof(memory[0]); */
    const ranksum_monitor before = monitor;
    make_any(&monitor, sizeof monitor);
    make_any(memory, sizeof memory);
    monitor.config = before.config;
    monitor.memory = before.memory;
    monitor.words = before.words;
}

static void prove_the_monitor(void)
{
    uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
    uint32_t contributions[RANKSUM_CONFIG_CHANNELS];
    make_any(readings, sizeof readings);
    (void)ranksum_monitor_update(&monitor, readings, RANKSUM_CONFIG_ATTRIBUTES);
    make_any_state();
    (void)ranksum_monitor_contributions(&monitor, contributions, RANKSUM_CONFIG_CHANNELS);
    make_any_state();
    (void)ranksum_monitor_clear(&monitor);
    make_any_state();
}

static void prove_saved_state(void)
{
#ifndef RANKSUM_ANSWERS_ONLY
    uint8_t first[RANKSUM_CONFIG_STATE_BYTES];
    uint8_t second[RANKSUM_CONFIG_STATE_BYTES];
    (void)ranksum_monitor_save(&monitor, first, sizeof first);
    make_any_state();
    make_any(first, sizeof first);
    make_any(second, sizeof second);
    (void)ranksum_monitor_load(&monitor, first, Frama_C_nondet(0, 1) ? second : NULL, sizeof first);
    make_any_state();
#ifdef RANKSUM_VERSION
    (void)ranksum_monitor_resume(&monitor, Frama_C_nondet(0, 1) ? first : NULL,
                                 Frama_C_nondet(0, 1) ? second : NULL, sizeof first);
    make_any_state();
    uint8_t sector[512];
    make_any(sector, sizeof sector);
    (void)ranksum_monitor_resume(&monitor, sector, sector, sizeof sector);
    make_any_state();
    size_t length;
    (void)ranksum_monitor_save_changes(&monitor, first, sizeof first, &length);
    make_any_state();
#endif
#endif
}

int main(void)
{
    const ranksum_status status =
        ranksum_monitor_init(&monitor, &ranksum_profile, memory, RANKSUM_CONFIG_WORDS);
    /*@ assert status == RANKSUM_OK; */
    make_any_state();
    prove_the_monitor();
    prove_saved_state();
    Frama_C_show_each_end_reached();
    return 0;
}
