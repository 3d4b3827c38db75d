/* The search of search.h, for ranksum_recipe.h.
 *
 * The recipe has no hours, so a warning that the readings do not justify is excused in a life where
 * both slots have failed with the power on, where a cut fell on a write to one that had failed, or
 * where a reading came while a warning was up and a slot had failed.
 */
#include "search_config.h"

/* The second config's state is longer. */
static const ranksum_config configs[2] = {
    {channels, 0, 0, 2, 2, RANKSUM_ANY},
    {channels, 0, 0, 3, 2, RANKSUM_ANY},
};
static const ranksum_config *running = &configs[0];

#define SLOT_BYTES RANKSUM_CONFIG_STATE_BYTES
#define ranksum_profile (*running)
#include "ranksum_recipe.h"

#define AT_WARNING 3u
#define AT_TOP_OF_SEQUENCE 7u

#define SLOT_SIZE SLOT_BYTES
#define TORN_SIZE AT_WARNING
#define READS_MAX 2u
typedef struct {
    uint8_t recipe[sizeof recipe];
    uint8_t memory[sizeof memory];
    uint8_t monitor[sizeof monitor];
} firmware_ram;
#include "search.h"

enum {
    SLOW_READING = FIRST_OWN_EVENT,
    HIGH_READING,
    QUERY,
    CLEAR,
    RESET,
    BURST_READING /* only in audits */
};

static const char *own_event_name(unsigned event)
{
    static const char *const names[] = {
        "slow reading", "high reading", "query", "clear", "reset", NULL,
    };
    return names[event - FIRST_OWN_EVENT];
}

static void load_ram(void)
{
    memcpy(&monitor, now.ram.monitor, sizeof monitor);
    memcpy(memory, now.ram.memory, sizeof memory);
    memcpy(&recipe, now.ram.recipe, sizeof recipe);
}

static void save_ram(void)
{
    memcpy(now.ram.monitor, &monitor, sizeof monitor);
    memcpy(now.ram.memory, memory, sizeof memory);
    memcpy(now.ram.recipe, &recipe, sizeof recipe);
}

static bool slot_has_warning(unsigned slot)
{
    return now.slots[slot][AT_WARNING] == 1u;
}

static bool read_slot(unsigned slot, uint8_t *bytes)
{
    return read_flash(slot, bytes, SLOT_BYTES);
}

static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length)
{
    return write_flash(slot, bytes, length);
}

static bool is_excused(void)
{
    return now.unsound == BOTH_SLOTS || now.lost_reading;
}

static void read_counters(unsigned event)
{
    now.days++;
    const uint64_t burst = event == BURST_READING ? 100u : 0u;
    const uint64_t readings[2] = {event == HIGH_READING ? HIGH : 0u, now.days + burst};
    if (event != SLOW_READING) {
        expect_warning();
    }
    const bool was_warned = monitor.warning != 0u;
    require(take_reading(readings) == RANKSUM_OK, "take_reading fails");
    now.lost_reading |= was_warned && now.unsound != 0u;
    if (event == SLOW_READING && !was_warned && monitor.warning != 0u && !now.justified) {
        require(is_excused(), "a warning is invented");
        expect_warning();
    }
}

static int call_firmware(unsigned event)
{
    running = &configs[now.config];
    if (event < FIRST_OWN_EVENT) {
        require(power_on() == RANKSUM_OK, "power_on fails");
        return 0;
    }
    if (event == QUERY) {
        const ranksum_health health = query_health();
        check_health(health);
        return (int)health;
    }
    if (event == CLEAR || event == RESET) {
        expect_no_warning();
        const bool done = (event == CLEAR ? clear_warning() : reset_history()) && !was_cut;
        if (done) {
            now.promised = NO_WARNING;
            now.justified = false;
        }
        return done;
    }
    read_counters(event);
    return 0;
}

static bool windows_survive(void)
{
    uint16_t before[RANKSUM_CONFIG_WORDS];
    memcpy(before, memory, sizeof before);
    unreadable = 0;
    power_cycle();
    return memcmp(before, memory, sizeof before) == 0;
}

static void audit_power_on(const world *state)
{
    for (unsigned reads_fail = 0; reads_fail <= BOTH_SLOTS; reads_fail++) {
        audit_from(state, reads_fail, BOTH_SLOTS);
        happen(POWER_ON);
        happen(QUERY);
        unreadable = 0;
        require(happen(QUERY) != RANKSUM_NOT_KNOWN, "a query does not read again");
    }
}

static void audit_sound_slots(const world *state)
{
    audit_from(state, 0, 0);
    happen(HIGH_READING);
    require(slot_has_warning(0) && slot_has_warning(1), "a sound slot lacks the warning");
    require(windows_survive(), "the windows are lost");
    audit_from(state, 0, 0);
    require(happen(CLEAR), "a clear fails on sound slots");
}

static void audit_dead_slot(const world *state, unsigned dead, bool readable)
{
    const unsigned reads_fail = readable ? 0u : 1u << dead;
    const uint8_t *sound = state->slots[dead ^ 1u];
    /* An unread slot may hold earlier firmware's clear of that firmware's warning. */
    const bool in_doubt = !readable && sound[AT_WARNING] == 1u && sound[AT_TOP_OF_SEQUENCE] == 0u;
    if (state->raised && !in_doubt) {
        audit_from(state, reads_fail, 1u << dead);
        require(happen(QUERY) == RANKSUM_WARNED, "one sound slot does not store the warning");
    }
    /* The drive must not go blind: a burst just after a power cycle raises the warning. */
    audit_from(state, reads_fail, 1u << dead);
    now.unsound |= (uint8_t)(1u << dead);
    for (unsigned day = 0; day < 2u; day++) {
        happen(SLOW_READING);
        power_cycle();
    }
    happen(BURST_READING);
    happen(QUERY);
    if (!readable) {
        return;
    }
    const bool stuck_warning = state->slots[dead][AT_WARNING] == 1u;
    for (unsigned event = CLEAR; event <= RESET; event++) {
        audit_from(state, reads_fail, 1u << dead);
        const bool done = happen(event) || happen(event); /* the first may only find the fault */
        require(done == !stuck_warning, "a clear with a dead slot answers wrongly");
        require(stuck_warning || event == CLEAR || windows_survive(), "a reset is undone");
    }
}

static void audit(const world *state)
{
    if (!state->powered) {
        audit_power_on(state);
        return;
    }
    if (state->unwritable == 0u) {
        audit_sound_slots(state);
    }
    for (unsigned dead = 0; dead < 2u; dead++) {
        if (!has_bit(state->unwritable, dead ^ 1u)) {
            audit_dead_slot(state, dead, true);
            audit_dead_slot(state, dead, false);
        }
    }
}

/* Saves once for each warning given, to each slot in turn. */
static void add_start(unsigned first_slot, const char *warnings, uint32_t sequence)
{
    start_blank();
    ranksum_monitor_init(&monitor, &configs[0], memory, RANKSUM_CONFIG_WORDS);
    monitor.sequence = sequence;
    for (unsigned i = 0; warnings[i] != '\0'; i++) {
        now.days++;
        const uint64_t readings[2] = {warnings[i] == '1' ? HIGH : 0u, now.days};
        ranksum_monitor_clear(&monitor);
        ranksum_monitor_update(&monitor, readings, 2);
        ranksum_monitor_save(&monitor, now.slots[(first_slot + i) & 1u], SLOT_BYTES);
        if (monitor.warning) {
            now.promised = WARNING;
            now.justified = true;
        } else if (now.promised == WARNING) {
            now.promised = EITHER; /* the clear is in one slot only */
        }
    }
    cut_power();
    keep_if_new();
}

/* Lives start from blank slots, or from slots that the recipe or earlier firmware left. */
static void add_starts(void)
{
    static const char *const starts[] = {"", "0", "1", "00", "01", "10", "11"};
    for (size_t i = 0; i < sizeof starts / sizeof starts[0]; i++) {
        add_start(0, starts[i], 0);
        add_start(1, starts[i], 0);
    }
    add_start(1, "00", RECIPE_MARK);
    add_start(1, "11", RECIPE_MARK);
}
