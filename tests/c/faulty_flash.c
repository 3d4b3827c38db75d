/* The recipe, on slots that fail when a test tells them to. */
#include <string.h>

#include "ranksum_recipe.h"

/* The test owns this, so that it outlives a change of firmware. */
typedef struct {
    uint8_t slots[2][512];
    unsigned unreadable; /* a bit for each slot */
    unsigned unwritable;
    unsigned writes[2]; /* tries, for each slot */
} flash;

typedef enum {
    POWER_ON,
    READING,
    QUERY,
    CLEAR,
    RESET,
    FLIP_BIT,
    STATISTIC
} action;

long act(flash *chip, action what, const uint64_t *values);

static flash *in_use;

static bool read_slot(unsigned slot, uint8_t *bytes)
{
    if ((in_use->unreadable >> slot & 1u) != 0) {
        return false;
    }
    memcpy(bytes, in_use->slots[slot], SLOT_BYTES);
    return true;
}

static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length)
{
    in_use->writes[slot]++;
    if ((in_use->unwritable >> slot & 1u) != 0) {
        return false;
    }
    memset(in_use->slots[slot], 0xFF, SLOT_BYTES);
    memcpy(in_use->slots[slot], bytes, length);
    return true;
}

long act(flash *chip, action what, const uint64_t *values)
{
    in_use = chip;
    switch (what) {
    case POWER_ON:
        return power_on() == RANKSUM_OK;
    case READING:
        return take_reading(values) == RANKSUM_OK;
    case QUERY:
        return query_health();
    case CLEAR:
        return clear_warning();
    case RESET:
        return reset_history();
    case FLIP_BIT:
        memory[RANKSUM_CHANNEL_WORDS(0u)] ^= (uint16_t)(1u << values[0]);
        return true;
    default:
        return (long)monitor.statistic;
    }
}
