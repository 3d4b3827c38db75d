/* The recipe as firmware links it, with the least that can stand in for a flash driver. */
#include "ranksum_recipe.h"

/* At the far end of the emulator's stack, so that they count as neither ROM nor RAM. */
#define READINGS ((const uint64_t *)0x20000000u)
#define FLASH ((volatile uint8_t *)0x20001000u)

static bool read_slot(unsigned slot, uint8_t *bytes)
{
    for (size_t i = 0; i < SLOT_BYTES; i++) {
        bytes[i] = FLASH[slot * SLOT_BYTES + i];
    }
    return true;
}

/* Slot 0 reports a failure, since reading it back takes the most stack. */
static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        FLASH[slot * SLOT_BYTES + i] = bytes[i];
    }
    return slot == 1u;
}

static ranksum_status reading(void)
{
    return take_reading(READINGS);
}

typedef void (*call)(void);
extern const call calls[5];
const call calls[5] = {
    (call)power_on, (call)reading, (call)query_health, (call)clear_warning, (call)reset_history,
};
