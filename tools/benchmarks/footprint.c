/* Calls for an emulator to count, on an exported profile. */
#include "ranksum.h"
#include "ranksum_config.h"

void start(void);
void take_burst(void);
void save(void);
void save_changes(void);
void load(void);
void resume(void);

static ranksum_monitor monitor;
static uint16_t memory[RANKSUM_CONFIG_WORDS];
static uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
static uint8_t state[RANKSUM_CONFIG_STATE_BYTES];
size_t length;
unsigned statuses; /* ORed, so 0 while every call has succeeded */

void start(void)
{
    statuses |= ranksum_monitor_init(&monitor, &ranksum_profile, memory, RANKSUM_CONFIG_WORDS);
}

void take_burst(void)
{
    for (size_t i = 0; i < RANKSUM_CONFIG_ATTRIBUTES; i++) {
        readings[i] += 1000;
    }
    statuses |= ranksum_monitor_update(&monitor, readings, RANKSUM_CONFIG_ATTRIBUTES);
}

void save(void)
{
    statuses |= ranksum_monitor_save(&monitor, state, sizeof state);
}

void save_changes(void)
{
    statuses |= ranksum_monitor_save_changes(&monitor, state, sizeof state, &length);
}

void load(void)
{
    statuses |= ranksum_monitor_load(&monitor, state, state, sizeof state);
}

void resume(void)
{
    statuses |= ranksum_monitor_resume(&monitor, state, state, sizeof state);
}
