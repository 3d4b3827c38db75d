/* What Frama-C's Eva analyses to prove an export's store free of run-time errors.
 * SPDX-License-Identifier: MIT
 *
 * Each call is made on a store whose bytes are anything at all, with any input, and with a flash
 * that gives any bytes and any answer. So the proof covers any order of calls, and damaged RAM.
 */
#include "__fc_builtin.h"

#include "ranksum_store.h"

static ranksum_store store;

static void make_any(void *bytes, size_t count)
{
    Frama_C_make_unknown((char *)bytes, count);
}

static bool read_anything(void *context, unsigned slot, void *bytes, size_t length)
{
    /*@ assert slot <= 1 && length <= sizeof(ranksum_record); */
    make_any(bytes, length);
    return Frama_C_nondet(0, 1);
}

static bool write_perhaps(void *context, unsigned slot, const void *bytes, size_t length)
{
    /*@ assert slot <= 1 && length <= sizeof(ranksum_record); */
    /*@ assert \valid_read((const char *)bytes + (0 .. length - 1)); */
    return Frama_C_nondet(0, 1);
}

int main(void)
{
    static const ranksum_flash flash = {read_anything, write_perhaps, NULL};
    uint32_t hours;
    uint64_t readings[RANKSUM_CONFIG_ATTRIBUTES];
    make_any(&hours, sizeof hours);
    make_any(readings, sizeof readings);
    make_any(&store, sizeof store);
    ranksum_store_power_on(&store, &flash);
    make_any(&store, sizeof store);
    (void)ranksum_store_take_reading(&store, hours, readings);
    make_any(&store, sizeof store);
    (void)ranksum_store_save(&store, &flash);
    make_any(&store, sizeof store);
    (void)ranksum_store_health(&store);
    ranksum_store_clear(&store);
    Frama_C_show_each_end_reached();
    return 0;
}
