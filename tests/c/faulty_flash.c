/* The firmware half of example.c, on slots that fail when a test tells them to.
 * The test cuts that half out of the example, as firmware.h. */
#include <stdbool.h>
#include <string.h>

#include "ranksum.h"
#include "ranksum_config.h"

#include "firmware.h"

/* The test owns this, so that it outlives a change of firmware. */
typedef struct {
    uint8_t slots[2][512];
    unsigned unreadable; /* a bit for each slot */
    int writes_left;     /* before they fail, or -1 for no end */
    int torn_at;         /* the bytes that a failed write leaves, or -1 if it touches nothing */
    unsigned writes;
} flash;

typedef enum {
    POWER_ON,
    READING,
    CLEAR,
    RESET,
    FLIP_BIT,
    IS_STORED,
    WARNING
} action;

int act(flash *chip, action what, uint64_t value);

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
    const bool fails = in_use->writes_left == 0;
    if (fails && in_use->torn_at < 0) {
        return false;
    }
    if (fails && (size_t)in_use->torn_at < length) {
        length = (size_t)in_use->torn_at;
    }
    memset(in_use->slots[slot], 0xFF, SLOT_BYTES);
    memcpy(in_use->slots[slot], bytes, length);
    in_use->writes++;
    if (in_use->writes_left > 0) {
        in_use->writes_left--;
    }
    return !fails;
}

int act(flash *chip, action what, uint64_t value)
{
    in_use = chip;
    switch (what) {
    case POWER_ON:
        return power_on() == RANKSUM_OK;
    case READING:
        return take_reading(&value) == RANKSUM_OK;
    case CLEAR:
        return clear_warning();
    case RESET:
        return reset_history();
    case FLIP_BIT:
        memory[RANKSUM_CHANNEL_WORDS(0u)] ^= (uint16_t)(1u << value);
        return true;
    case IS_STORED:
        return may_write && unwritten_length == 0 && monitor.stored[0] == monitor.warning &&
               monitor.stored[1] == monitor.warning;
    default:
        return monitor.warning;
    }
}
