/* The store's calls for an emulator to count, over the least that can stand in for flash. */
#include "ranksum_store.h"

void power_on(void);
void take_reading(void);
void save(void);
void clear(void);

static ranksum_store store;
static volatile uint8_t slots[2][sizeof(ranksum_record)];
static uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
static uint32_t hours;
uint32_t growth; /* of every count, at each reading */
unsigned health;

static bool read_slot(void *context, unsigned slot, void *bytes, size_t length)
{
    (void)context;
    for (size_t i = 0; i < length; i++) {
        ((uint8_t *)bytes)[i] = slots[slot][i];
    }
    return true;
}

static bool write_slot(void *context, unsigned slot, const void *bytes, size_t length)
{
    (void)context;
    for (size_t i = 0; i < length; i++) {
        slots[slot][i] = ((const uint8_t *)bytes)[i];
    }
    return true;
}

static const ranksum_flash flash = {read_slot, write_slot, NULL};

void power_on(void)
{
    ranksum_store_power_on(&store, &flash);
    health = ranksum_store_health(&store);
}

void take_reading(void)
{
    hours += 24u;
    for (size_t i = 0; i < RANKSUM_CONFIG_ATTRIBUTES; i++) {
        readings[i] += growth;
    }
    (void)ranksum_store_take_reading(&store, hours, readings);
}

void save(void)
{
    (void)ranksum_store_save(&store, &flash);
}

void clear(void)
{
    ranksum_store_clear(&store);
}
