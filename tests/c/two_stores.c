/* Two stores on their own slots. It prints the health of each after one has seen a burst. Then it
 * flips each bit of the healthy one's RAM in turn, and prints how many flips left a warning. */
#include <stdio.h>
#include <string.h>

#include "ranksum_store.h"

typedef struct {
    ranksum_record slots[2];
    ranksum_store store;
    ranksum_flash flash;
} head;

static bool read_slot(void *context, unsigned slot, void *bytes, size_t length)
{
    memcpy(bytes, &((head *)context)->slots[slot], length);
    return true;
}

static bool write_slot(void *context, unsigned slot, const void *bytes, size_t length)
{
    memcpy(&((head *)context)->slots[slot], bytes, length);
    return true;
}

static void live(head *one, uint32_t day, uint64_t count)
{
    uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
    for (size_t i = 0; i < RANKSUM_CONFIG_ATTRIBUTES; i++) {
        readings[i] = count;
    }
    (void)ranksum_store_take_reading(&one->store, 24u * day, readings);
    (void)ranksum_store_save(&one->store, &one->flash);
}

static ranksum_health health_after_power_on(head *one)
{
    ranksum_store_power_on(&one->store, &one->flash);
    return ranksum_store_health(&one->store);
}

int main(void)
{
    static head heads[2];
    for (size_t i = 0; i < 2u; i++) {
        const ranksum_flash flash = {read_slot, write_slot, &heads[i]};
        heads[i].flash = flash;
        (void)health_after_power_on(&heads[i]);
    }
    for (uint32_t day = 0; day < 4u; day++) {
        live(&heads[0], day, 5000u);
        live(&heads[1], day, 5000u * day);
    }
    printf("%d %d ", health_after_power_on(&heads[0]), health_after_power_on(&heads[1]));

    const head sound = heads[0];
    unsigned warnings = 0;
    for (size_t bit = 0; bit < 8u * sizeof(ranksum_record); bit++) {
        heads[0] = sound;
        ((uint8_t *)&heads[0].store.record)[bit / 8u] ^= (uint8_t)(1u << bit % 8u);
        live(&heads[0], 4, 5000u);
        warnings += health_after_power_on(&heads[0]) != RANKSUM_HEALTHY;
    }
    printf("%u\n", warnings);
    return 0;
}
