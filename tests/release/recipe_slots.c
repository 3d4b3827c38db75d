/* Gives the recipe the readings on standard input, and prints each slot in hexadecimal. */
#include <stdio.h>
#include <string.h>

#include "ranksum_recipe.h"

static uint8_t slots[2][SLOT_BYTES];

static bool read_slot(unsigned slot, uint8_t *bytes)
{
    memcpy(bytes, slots[slot], SLOT_BYTES);
    return true;
}

static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length)
{
    memset(slots[slot], 0xFF, SLOT_BYTES);
    memcpy(slots[slot], bytes, length);
    return true;
}

int main(void)
{
    uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
    size_t count = 0;
    long long value;
    memset(slots, 0xFF, sizeof slots);
    (void)power_on();
    while (scanf("%lld", &value) == 1) {
        readings[count] = (uint64_t)value;
        count++;
        if (count == RANKSUM_CONFIG_ATTRIBUTES) {
            (void)take_reading(readings);
            count = 0;
        }
    }
    for (unsigned slot = 0; slot < 2u; slot++) {
        for (size_t i = 0; i < SLOT_BYTES; i++) {
            printf("%02x", slots[slot][i]);
        }
        puts("");
    }
    return 0;
}
