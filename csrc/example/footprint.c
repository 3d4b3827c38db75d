/* The least program that makes each call of the store, to show what the store costs with your
 * compiler and profile. It is only for measuring. SPDX-License-Identifier: MIT
 *
 *     arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -Os -ffreestanding -ffunction-sections \
 *         -nostdlib -Wl,--gc-sections,-e,main footprint.c ranksum.c -o footprint.elf
 *     arm-none-eabi-size footprint.elf
 */
#define RANKSUM_READ_RECIPE_SLOTS 0
#include "ranksum_store.h"

/* Stands in for a flash driver: every slot is blank, and every write succeeds. */
static bool read_blank(void *context, unsigned slot, void *bytes, size_t length)
{
    (void)context;
    (void)slot;
    for (size_t i = 0; i < length; i++) {
        ((volatile uint8_t *)bytes)[i] = 0xFFu;
    }
    return true;
}

static bool write_nowhere(void *context, unsigned slot, const void *bytes, size_t length)
{
    (void)context;
    (void)slot;
    (void)bytes;
    (void)length;
    return true;
}

/* Other files could see the store and change what is volatile, so nothing is optimised away. */
ranksum_store store;

int main(void)
{
    static const ranksum_flash stub = {read_blank, write_nowhere, NULL};
    const ranksum_flash *volatile flash = &stub;
    volatile uint32_t hours = 0;
    uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
    for (size_t i = 0; i < RANKSUM_CONFIG_ATTRIBUTES; i++) {
        readings[i] = hours;
    }
    ranksum_store_power_on(&store, flash);
    (void)ranksum_store_take_reading(&store, hours, readings);
    (void)ranksum_store_save(&store, flash);
    const ranksum_health health = ranksum_store_health(&store);
    ranksum_store_clear(&store);
    return health != RANKSUM_HEALTHY;
}
