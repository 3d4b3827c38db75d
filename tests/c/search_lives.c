/* Searches every short life of a drive that runs the recipe, and checks what it promises.
 *
 *     search_lives EVENTS
 *
 * A life starts from blank slots, or from slots that the recipe or earlier firmware left, in either
 * order. Its events are a power-on under either of two configs, a low or a high reading, a query, a
 * clear and a reset. Within each event, every read may fail. Every write may fail, and then leaves
 * the old state, the new one, or a torn one. The power may be cut after each event. That covers a
 * cut within one, which leaves the slots as failed writes do. A dead slot is one that keeps
 * failing.
 *
 * It assumes that:
 * - a slot that can be read gives the same bytes until it is next written, even if it is torn;
 * - a torn slot never passes the CRC, so that one tear stands for all (test_core.c tries each);
 * - a write that returns true is whole, and no write disturbs the other slot;
 * - calls do not overlap, and the RAM is sound.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ranksum_config.h"

/* Windows of one reading keep the states few. The second config's state is longer. */
#define LOW 0u
#define HIGH 9u
static const ranksum_channel channels[2] = {
    {NULL, 0, 0, 1, 0, RANKSUM_LEVEL, RANKSUM_DROP_ZEROS, 1},
    {NULL, 0, 0, 1, 0, RANKSUM_LEVEL, RANKSUM_DROP_ZEROS, 1},
};
static const ranksum_config configs[2] = {
    {channels, 0, 0, 1, 1, RANKSUM_SUM},
    {channels, 0, 0, 2, 1, RANKSUM_SUM},
};
static const ranksum_config *running = &ranksum_profile;

#undef RANKSUM_CONFIG_ATTRIBUTES
#undef RANKSUM_CONFIG_WORDS
#define RANKSUM_CONFIG_ATTRIBUTES 1u
#define RANKSUM_CONFIG_WORDS (2u * RANKSUM_CHANNEL_WORDS(1u))
#define SLOT_BYTES RANKSUM_CONFIG_STATE_BYTES
#define ranksum_profile (*running)
#include "ranksum_recipe.h"

#define AT_WARNING 3u
#define AT_TOP_OF_SEQUENCE 7u
#define ERASED 0xFFu

typedef enum {
    POWER_ON,
    POWER_ON_OTHER_CONFIG,
    LOW_READING,
    HIGH_READING,
    QUERY,
    CLEAR,
    RESET,
    EVENT_COUNT
} event;

static const char *const event_names[EVENT_COUNT] = {
    "power on", "power on, other config", "low reading", "high reading", "query", "clear", "reset",
};

/* What the answers so far allow a later power-on to find. */
typedef enum {
    EITHER,
    NO_WARNING,
    WARNING
} promise;

/* Two lives that end in the same bytes have the same future. */
typedef struct {
    uint8_t config;
    uint8_t powered;
    uint8_t promised;
    uint8_t raised; /* by a reading since power-on, and not lowered since */
    uint8_t recipe[sizeof recipe];
    uint8_t memory[sizeof memory];
    uint8_t monitor[sizeof monitor];
    uint8_t slots[2][SLOT_BYTES];
} world;

static world now;

static void enter(const world *state)
{
    now = *state;
    memcpy(&monitor, now.monitor, sizeof monitor);
    memcpy(memory, now.memory, sizeof memory);
    memcpy(&recipe, now.recipe, sizeof recipe);
    running = &configs[now.config];
}

static world snapshot(void)
{
    memcpy(now.monitor, &monitor, sizeof monitor);
    memcpy(now.memory, memory, sizeof memory);
    memcpy(now.recipe, &recipe, sizeof recipe);
    return now;
}

static void cut_power(void)
{
    memset(&monitor, 0, sizeof monitor);
    memset(memory, 0, sizeof memory);
    memset(&recipe, 0, sizeof recipe);
    now.config = 0;
    now.powered = false;
    now.raised = false;
}

/* ---- The lives found so far --------------------------------------------- */

#define LIVES_MAX (1u << 22)
#define TABLE_SIZE (2u * LIVES_MAX)
#define CALLS_MAX 6u

/* The outcome of each call to the flash in one event. */
typedef struct {
    uint8_t count;
    uint8_t outcomes[CALLS_MAX];
    uint8_t is_write[CALLS_MAX];
    uint8_t slots[CALLS_MAX];
} script;

typedef struct {
    world end;
    script calls;
    uint8_t last_event;
    uint32_t parent; /* 0 for a life with no events */
} life;

static life lives[LIVES_MAX];
static uint32_t life_count = 1;
static uint32_t table[TABLE_SIZE];
static life current;

enum {
    WORKS,
    FAILS,
    FAILS_TORN,
    FAILS_WHOLE,
    WRITE_OUTCOMES,
    READ_OUTCOMES = FAILS + 1
};

static void print_life(const life *last)
{
    static const char *const outcomes[WRITE_OUTCOMES] = {
        "works",
        "fails",
        "fails torn",
        "fails whole",
    };
    if (last->parent == 0u) {
        printf("start with warning bytes %u and %u\n", last->end.slots[0][AT_WARNING],
               last->end.slots[1][AT_WARNING]);
        return;
    }
    print_life(&lives[last->parent]);
    printf("%s", event_names[last->last_event]);
    for (unsigned i = 0; i < last->calls.count; i++) {
        printf("; %s %u %s", last->calls.is_write[i] ? "write" : "read", last->calls.slots[i],
               outcomes[last->calls.outcomes[i]]);
    }
    puts("");
}

static void require(bool holds, const char *otherwise)
{
    if (!holds) {
        print_life(&current);
        printf("BROKEN: %s\n", otherwise);
        exit(1);
    }
}

/* Returns false if another life has the same end. */
static bool add_current_life(void)
{
    const uint8_t *bytes = (const uint8_t *)&current.end;
    uint64_t hash = 0;
    for (size_t i = 0; i + sizeof hash <= sizeof(world); i += sizeof hash) {
        uint64_t word;
        memcpy(&word, &bytes[i], sizeof word);
        hash = (hash ^ hash >> 32 ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    }
    uint32_t at = (uint32_t)(hash >> 32) % TABLE_SIZE;
    while (table[at] != 0u) {
        if (memcmp(&lives[table[at]].end, bytes, sizeof(world)) == 0) {
            return false;
        }
        at = (at + 1u) % TABLE_SIZE;
    }
    require(life_count < LIVES_MAX, "the search has no more room");
    table[at] = life_count;
    lives[life_count] = current;
    life_count++;
    return true;
}

/* ---- The flash ---------------------------------------------------------- */

/* In an audit the faults are fixed, by a bit for each slot. Otherwise the script has them. */
static bool auditing;
static unsigned unreadable;
static unsigned unwritable;
static unsigned reads[2];
static unsigned writes[2];

static unsigned next_outcome(bool is_write, unsigned slot)
{
    require(writes[slot] <= 1u && reads[slot] <= 2u, "a call is not bounded");
    if (auditing) {
        return ((is_write ? unwritable : unreadable) >> slot & 1u) != 0u ? FAILS : WORKS;
    }
    script *calls = &current.calls;
    calls->is_write[calls->count] = is_write;
    calls->slots[calls->count] = (uint8_t)slot;
    calls->count++;
    return calls->outcomes[calls->count - 1u];
}

/* Moves on as an odometer does. Returns false after the last script. */
static bool next_script(script *calls)
{
    for (unsigned i = calls->count; i > 0u; i--) {
        calls->outcomes[i - 1u]++;
        if (calls->outcomes[i - 1u] < (calls->is_write[i - 1u] ? WRITE_OUTCOMES : READ_OUTCOMES)) {
            calls->count = 0;
            return true;
        }
        calls->outcomes[i - 1u] = WORKS;
    }
    return false;
}

static bool read_slot(unsigned slot, uint8_t *bytes)
{
    reads[slot]++;
    if (next_outcome(false, slot) == FAILS) {
        memset(bytes, ERASED, SLOT_BYTES);
        return false;
    }
    memcpy(bytes, now.slots[slot], SLOT_BYTES);
    return true;
}

static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length)
{
    writes[slot]++;
    const unsigned outcome = next_outcome(true, slot);
    if (outcome != FAILS) {
        memset(now.slots[slot], ERASED, SLOT_BYTES);
        memcpy(now.slots[slot], bytes, outcome == FAILS_TORN ? AT_WARNING : length);
    }
    return outcome == WORKS;
}

/* ---- The promises ------------------------------------------------------- */

static ranksum_health checked_query(void)
{
    const ranksum_health health = query_health();
    const bool warned = health == RANKSUM_WARNED || health == RANKSUM_WARNED_NOT_STORED;
    require(now.promised != WARNING || health != RANKSUM_HEALTHY, "a stored warning is lost");
    require(now.promised != NO_WARNING || !warned, "a cleared warning is back");
    require(!now.raised || warned, "a raised warning is not reported");
    if (health == RANKSUM_WARNED) {
        now.promised = WARNING;
    }
    return health;
}

static bool lower(bool (*call)(void))
{
    now.raised = false;
    if (now.promised == WARNING) {
        now.promised = EITHER;
    }
    const bool done = call();
    if (done) {
        now.promised = NO_WARNING;
    }
    return done;
}

/* Returns the answer to a query, a clear or a reset. */
static int happen(event what)
{
    const uint64_t reading = what == HIGH_READING ? HIGH : LOW;
    memset(reads, 0, sizeof reads);
    memset(writes, 0, sizeof writes);
    switch (what) {
    case POWER_ON:
    case POWER_ON_OTHER_CONFIG:
        cut_power();
        now.powered = true;
        now.config = what == POWER_ON_OTHER_CONFIG;
        running = &configs[now.config];
        require(power_on() == RANKSUM_OK, "power_on fails");
        return 0;
    case LOW_READING:
    case HIGH_READING:
        if (what == HIGH_READING) {
            now.raised = true;
            now.promised = now.promised == WARNING ? WARNING : EITHER;
        }
        require(take_reading(&reading) == RANKSUM_OK, "take_reading fails");
        return 0;
    case QUERY:
        return (int)checked_query();
    default:
        return lower(what == CLEAR ? clear_warning : reset_history);
    }
}

static void audit_from(const world *state, unsigned reads_fail, unsigned writes_fail)
{
    enter(state);
    unreadable = reads_fail;
    unwritable = writes_fail;
}

static bool windows_survive(void)
{
    uint16_t before[RANKSUM_CONFIG_WORDS];
    memcpy(before, memory, sizeof before);
    unreadable = 0;
    unwritable = 3;
    happen(now.config == 0u ? POWER_ON : POWER_ON_OTHER_CONFIG);
    return memcmp(before, memory, sizeof before) == 0;
}

static void audit_power_on(const world *state)
{
    for (unsigned reads_fail = 0; reads_fail < 4u; reads_fail++) {
        audit_from(state, reads_fail, 3);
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
    require(now.slots[0][AT_WARNING] == 1u && now.slots[1][AT_WARNING] == 1u,
            "a sound slot lacks the warning");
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
    if (!readable) {
        return;
    }
    const bool stuck_warning = state->slots[dead][AT_WARNING] == 1u;
    for (event what = CLEAR; what <= RESET; what++) {
        audit_from(state, reads_fail, 1u << dead);
        require(happen(what) == !stuck_warning, "a clear with a dead slot answers wrongly");
        require(stuck_warning || what == CLEAR || windows_survive(), "a reset is undone");
    }
    audit_from(state, reads_fail, 1u << dead);
    happen(LOW_READING);
    require(monitor.warning || windows_survive(), "one sound slot does not store the windows");
}

/* Tries what must work from this state, if the faults stop or stay as they are. */
static void audit(const world *state)
{
    auditing = true;
    if (state->powered) {
        audit_sound_slots(state);
        for (unsigned dead = 0; dead < 2u; dead++) {
            audit_dead_slot(state, dead, true);
            audit_dead_slot(state, dead, false);
        }
    } else {
        audit_power_on(state);
    }
    auditing = false;
}

/* ---- The search --------------------------------------------------------- */

static void keep_if_new(void)
{
    current.end = snapshot();
    if (!add_current_life()) {
        return;
    }
    audit(&current.end);
    /* A life that ends with the power on has a twin that ends in a cut. */
    enter(&current.end);
    cut_power();
    keep_if_new();
}

static void extend(uint32_t parent)
{
    const bool powered = lives[parent].end.powered;
    const event last = powered ? RESET : POWER_ON_OTHER_CONFIG;
    for (event what = powered ? LOW_READING : POWER_ON; what <= last; what++) {
        memset(&current, 0, sizeof current);
        current.parent = parent;
        current.last_event = (uint8_t)what;
        do {
            enter(&lives[parent].end);
            happen(what);
            keep_if_new();
        } while (next_script(&current.calls));
    }
}

/* Saves once for each warning given, to each slot in turn. */
static void add_start(unsigned first_slot, const char *warnings, uint32_t sequence)
{
    memset(&now, 0, sizeof now);
    memset(now.slots, ERASED, sizeof now.slots);
    now.promised = NO_WARNING;
    ranksum_monitor_init(&monitor, &configs[0], memory, RANKSUM_CONFIG_WORDS);
    monitor.sequence = sequence;
    for (unsigned i = 0; warnings[i] != '\0'; i++) {
        uint8_t *slot = now.slots[(first_slot + i) & 1u];
        const uint64_t reading = warnings[i] == '1' ? HIGH : LOW;
        ranksum_monitor_clear(&monitor);
        ranksum_monitor_update(&monitor, &reading, 1);
        ranksum_monitor_save(&monitor, slot, SLOT_BYTES);
        if (monitor.warning) {
            now.promised = WARNING;
        } else if (now.promised == WARNING) {
            now.promised = EITHER; /* the clear is in one slot only */
        }
    }
    cut_power();
    keep_if_new();
}

int main(int argc, char **argv)
{
    static const char *const starts[] = {"", "0", "1", "00", "01", "10", "11"};
    const int events = argc == 2 ? atoi(argv[1]) : 0;
    for (size_t i = 0; i < sizeof starts / sizeof starts[0]; i++) {
        add_start(0, starts[i], 0);
        add_start(1, starts[i], 0);
    }
    add_start(1, "00", RECIPE_MARK);
    add_start(1, "11", RECIPE_MARK);
    uint32_t next = 1;
    for (int length = 0; length < events; length++) {
        for (const uint32_t end = life_count; next < end; next++) {
            extend(next);
        }
    }
    printf("Every promise held in %lu states.\n", (unsigned long)life_count - 1ul);
    return 0;
}
