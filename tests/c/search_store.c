/* The search of search.h, for ranksum_store.h. The health is checked after every call. */
#include "search_config.h"

static const ranksum_config ranksum_profile = {channels, 0, 0, 2, 2, RANKSUM_ANY};
static const uint16_t one_day_as_steps[1] = {1};
static const uint16_t *const ranksum_steps[2] = {NULL, one_day_as_steps};
static uint32_t fingerprint; /* all that the two configs differ in */

#undef RANKSUM_CONFIG_WORDS
#define RANKSUM_CONFIG_WORDS (2u * RANKSUM_CHANNEL_WORDS(1u))
#define RANKSUM_CONFIG_CHANNELS 2u
#define RANKSUM_CONFIG_FINGERPRINT fingerprint
#define RANKSUM_CONFIG_HAS_STEPS 1
#define RANKSUM_READ_RECIPE_SLOTS 0
#include "ranksum_store.h"

#define SLOT_SIZE sizeof(ranksum_record)
#define TORN_SIZE offsetof(ranksum_record, mark)
#define LATE_TORN_SIZE offsetof(ranksum_record, sequence)
#define READS_MAX 1u
typedef struct {
    ranksum_store store;
    uint32_t clearing; /* there has been a clear, and no warning since */
} firmware_ram;
#include "search.h"

enum {
    SLOW_READING = FIRST_OWN_EVENT,
    HIGH_READING,
    SAVE,
    CLEAR,
    BURST_READING /* only in audits */
};

static const char *own_event_name(unsigned event)
{
    static const char *const names[] = {"slow reading", "high reading", "save", "clear", NULL};
    return names[event - FIRST_OWN_EVENT];
}

/* The store's RAM is in the world already. */
static void load_ram(void)
{
}

static void save_ram(void)
{
}

static bool slot_has_warning(unsigned slot)
{
    ranksum_record record;
    memcpy(&record, now.slots[slot], sizeof record);
    return record.mark == RANKSUM_MARK_WARNED;
}

static bool read_slot(void *context, unsigned slot, void *bytes, size_t length)
{
    (void)context;
    return read_flash(slot, bytes, length);
}

static bool write_slot(void *context, unsigned slot, const void *bytes, size_t length)
{
    (void)context;
    return write_flash(slot, bytes, length);
}

static void take_reading(unsigned event)
{
    now.days++;
    const uint64_t burst = event == BURST_READING ? 100u : 0u;
    const uint64_t readings[2] = {event == HIGH_READING ? HIGH : 0u, now.days + burst};
    if (event != SLOW_READING) {
        expect_warning();
        now.ram.clearing = false;
    }
    const ranksum_status status =
        ranksum_store_take_reading(&now.ram.store, 24u * now.days, readings);
    require(status == RANKSUM_OK, "a reading is refused");
}

static int call_firmware(unsigned event)
{
    static const ranksum_flash flash = {read_slot, write_slot, NULL};
    ranksum_store *store = &now.ram.store;
    bool saved = false;
    fingerprint = now.config;
    if (event < FIRST_OWN_EVENT) {
        ranksum_store_power_on(store, &flash);
        require(writes[0] + writes[1] == 0u, "a power-on writes");
    } else if (event == SAVE) {
        saved = ranksum_store_save(store, &flash) && !was_cut;
        if (saved && now.ram.clearing) {
            now.promised = NO_WARNING;
        }
    } else if (event == CLEAR) {
        expect_no_warning();
        now.ram.clearing = true;
        ranksum_store_clear(store);
    } else {
        take_reading(event);
    }
    check_health(ranksum_store_health(store));
    return saved;
}

static int health(void)
{
    return (int)ranksum_store_health(&now.ram.store);
}

/* The drive must not go blind: a burst just after a power cycle raises the warning. */
static void require_sight(void)
{
    happen(SAVE);
    happen(SLOW_READING);
    happen(SAVE);
    power_cycle();
    happen(BURST_READING);
}

static void audit_sound_slots(const world *state)
{
    audit_from(state, 0, 0);
    happen(HIGH_READING);
    require(happen(SAVE) && health() == RANKSUM_WARNED, "sound slots do not store the warning");
    require(slot_has_warning(0) && slot_has_warning(1), "a sound slot lacks the warning");
    happen(SLOW_READING);
    happen(SAVE);
    require(writes[0] + writes[1] == 0u, "a slot that holds the warning is written");
    audit_from(state, 0, 0);
    happen(CLEAR);
    require(happen(SAVE), "a clear fails on sound slots");
    happen(now.config == 0u ? POWER_ON_OTHER_CONFIG : POWER_ON);
    require(health() == RANKSUM_HEALTHY, "a clear does not last");
}

static void audit_dead_slot(const world *state, unsigned dead, unsigned reads_fail)
{
    audit_from(state, reads_fail, 1u << dead);
    require_sight();
    require(happen(SAVE) && health() == RANKSUM_WARNED, "one sound slot does not store a warning");
}

static void audit(const world *state)
{
    if (state->powered) {
        audit_sound_slots(state);
        for (unsigned dead = 0; dead < 2u; dead++) {
            audit_dead_slot(state, dead, 0);
            audit_dead_slot(state, dead, 1u << dead);
        }
        return;
    }
    for (unsigned reads_fail = 0; reads_fail <= BOTH_SLOTS; reads_fail++) {
        audit_from(state, reads_fail, BOTH_SLOTS);
        happen(POWER_ON);
        unreadable = 0;
        happen(SAVE);
        require(health() != RANKSUM_NOT_KNOWN, "a save does not read again");
    }
}

/* Lives start on a new drive, on one in service, and on one that has warned. */
static void add_starts(void)
{
    static const unsigned events[] = {SLOW_READING, SLOW_READING, HIGH_READING};
    for (unsigned days = 0; days <= 3u; days++) {
        start_blank();
        auditing = true;
        unreadable = 0;
        happen(POWER_ON);
        for (unsigned day = 0; day < days; day++) {
            happen(events[day]);
            happen(SAVE);
        }
        auditing = false;
        keep_if_new();
    }
}
