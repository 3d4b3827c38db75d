/* Searches every short life of a drive, and checks what its firmware promises.
 *
 *     search_store EVENTS
 *     search_recipe EVENTS
 *
 * An event is a call to the firmware, or one slot dying or turning read-only. Within a call, every
 * read may fail. Every write may fail, and then leaves the old state, the new one, or a torn one.
 * The power may be cut during any write, and after any event.
 *
 * It assumes that:
 * - a slot gives the same bytes until it is next written, even if it is torn, or until it dies;
 * - a dead slot reads as blank, and at most one slot dies or turns read-only, between two calls;
 * - a torn slot never passes its checksum, so that one tear stands for all, or for the store one
 *   on each side of the mark (`vectors verify` and test_core.c tear at every byte);
 * - a write that returns true is whole, and no write disturbs the other slot;
 * - calls do not overlap, and the RAM is sound.
 *
 * The file that includes this one first defines SLOT_SIZE, TORN_SIZE, READS_MAX, the type
 * `firmware_ram` and the type `ranksum_health`, and then the functions that are declared here.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ERASED 0xFFu
#define BOTH_SLOTS 3u

/* The events that every firmware has. Its own follow them. */
enum {
    POWER_ON,
    POWER_ON_OTHER_CONFIG,
    SLOT_0_DIES,
    SLOT_1_DIES,
    SLOT_0_TURNS_READ_ONLY,
    SLOT_1_TURNS_READ_ONLY,
    FIRST_OWN_EVENT
};

/* What the answers so far allow a later power-on to find. */
typedef enum {
    EITHER,
    NO_WARNING,
    WARNING
} promise;

/* Two lives that end in the same bytes have the same future. */
typedef struct {
    firmware_ram ram;
    uint8_t config;
    uint8_t powered;
    uint8_t promised;
    uint8_t raised;       /* by a reading since power-on, and not lowered since */
    uint8_t justified;    /* some reading since the last clear should raise a warning */
    uint8_t days;         /* of readings, in each of which a slow counter grew by 1 */
    uint8_t unwritable;   /* a bit for each slot that is dead or read-only */
    uint8_t unsound;      /* a bit for each slot that has failed with the power on */
    uint8_t lost_reading; /* in a way that firmware with no hours cannot notice */
    uint8_t slots[2][SLOT_SIZE];
} world;

static world now;

/* Returns the name of one of the firmware's own events, or null after the last. */
static const char *own_event_name(unsigned event);
/* Makes the calls of a power-on or of one of the firmware's own events, and returns the answer. */
static int call_firmware(unsigned event);
static bool slot_has_warning(unsigned slot);
/* Copy the firmware's RAM from and to now.ram. */
static void load_ram(void);
static void save_ram(void);
/* Tries what must work from this state, if the faults stop or stay as they are. */
static void audit(const world *state);
/* Calls keep_if_new for each state that a life starts in. */
static void add_starts(void);

static void enter(const world *state)
{
    now = *state;
    load_ram();
}

static void cut_power(void)
{
    memset(&now.ram, 0, sizeof now.ram);
    now.config = 0;
    now.powered = false;
    now.raised = false;
    load_ram();
}

/* ---- The lives found so far --------------------------------------------- */

#define LIVES_MAX (1u << 23)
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

static life *lives;
static uint32_t life_count = 1;
static uint32_t table[TABLE_SIZE];
static life current;

enum {
    WORKS,
    FAILS,
    FAILS_TORN,
    FAILS_WHOLE,
    POWER_IS_CUT,
#ifdef LATE_TORN_SIZE
    FAILS_TORN_LATE,
#endif
    WRITE_OUTCOMES,
    READ_OUTCOMES = FAILS + 1
};

static const char *event_name(unsigned event)
{
    static const char *const names[FIRST_OWN_EVENT] = {
        "power on",    "power on, other config", "slot 0 dies",
        "slot 1 dies", "slot 0 turns read-only", "slot 1 turns read-only",
    };
    return event < FIRST_OWN_EVENT ? names[event] : own_event_name(event);
}

static void print_life(const life *last)
{
    static const char *const outcomes[] = {
        "works", "fails", "fails torn", "fails whole", "is torn by a power cut", "fails torn late",
    };
    if (last->parent == 0u) {
        printf("start number %lu\n", (unsigned long)(last == &current ? life_count : last - lives));
        return;
    }
    print_life(&lives[last->parent]);
    printf("%s", event_name(last->last_event));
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
static unsigned reads[2];
static unsigned writes[2];
static bool was_cut; /* during this event, whose later calls then never happen */

static bool has_bit(unsigned bits, unsigned slot)
{
    return (bits >> slot & 1u) != 0u;
}

static unsigned next_outcome(bool is_write, unsigned slot)
{
    require(writes[slot] <= 1u && reads[slot] <= READS_MAX, "a call is not bounded");
    if (was_cut || (is_write && has_bit(now.unwritable, slot))) {
        return FAILS;
    }
    if (auditing) {
        return !is_write && has_bit(unreadable, slot) ? FAILS : WORKS;
    }
    script *calls = &current.calls;
    calls->is_write[calls->count] = is_write;
    calls->slots[calls->count] = (uint8_t)slot;
    const unsigned outcome = calls->outcomes[calls->count];
    calls->count++;
    if (outcome == POWER_IS_CUT) {
        was_cut = true;
        now.lost_reading |= has_bit(now.unsound, slot);
    } else if (outcome != WORKS) {
        now.unsound |= (uint8_t)(1u << slot);
    }
    return outcome;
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

static bool read_flash(unsigned slot, void *bytes, size_t length)
{
    reads[slot]++;
    if (next_outcome(false, slot) == FAILS) {
        memset(bytes, ERASED, length);
        return false;
    }
    memcpy(bytes, now.slots[slot], length);
    return true;
}

static bool write_flash(unsigned slot, const void *bytes, size_t length)
{
    writes[slot]++;
    const unsigned outcome = next_outcome(true, slot);
    if (outcome != FAILS) {
        if (outcome == FAILS_TORN || outcome == POWER_IS_CUT) {
            length = TORN_SIZE;
        }
#ifdef LATE_TORN_SIZE
        if (outcome == FAILS_TORN_LATE) {
            length = LATE_TORN_SIZE;
        }
#endif
        memset(now.slots[slot], ERASED, SLOT_SIZE);
        memcpy(now.slots[slot], bytes, length);
    }
    return outcome == WORKS;
}

static void break_slot(unsigned slot, bool dies)
{
    now.unwritable = (uint8_t)(1u << slot);
    now.unsound |= now.unwritable;
    if (dies) {
        memset(now.slots[slot], ERASED, SLOT_SIZE);
        /* Nothing can keep a warning whose only copy has died. */
        if (now.promised == WARNING && !slot_has_warning(slot ^ 1u)) {
            now.promised = EITHER;
        }
    }
}

/* ---- The promises ------------------------------------------------------- */

static bool is_warned(int health)
{
    return health == RANKSUM_WARNED || health == RANKSUM_WARNED_NOT_STORED;
}

/* Checks an answer to the host against every promise. */
static void check_health(ranksum_health health)
{
    if (was_cut) {
        return;
    }
    const bool warned = is_warned((int)health);
    require(!warned || now.justified, "a warning is invented");
    require(now.promised != WARNING || health != RANKSUM_HEALTHY, "a stored warning is lost");
    require(now.promised != NO_WARNING || !warned, "a cleared warning is back");
    require(!now.raised || warned, "a raised warning is not reported");
    /* The firmware cannot know of a slot that has died since it last looked. */
    const bool may_have_died = now.unwritable != 0u && !slot_has_warning(0) && !slot_has_warning(1);
    if (health == RANKSUM_WARNED && !may_have_died) {
        now.promised = WARNING;
    }
}

static void expect_warning(void)
{
    now.raised = true;
    now.justified = true;
    now.promised = now.promised == WARNING ? WARNING : EITHER;
}

static void expect_no_warning(void)
{
    now.raised = false;
    now.promised = now.promised == WARNING ? EITHER : now.promised;
}

/* Returns the firmware's answer, if the event has one. */
static int happen(unsigned event)
{
    memset(reads, 0, sizeof reads);
    memset(writes, 0, sizeof writes);
    was_cut = false;
    if (event >= SLOT_0_DIES && event < FIRST_OWN_EVENT) {
        break_slot(event & 1u, event <= SLOT_1_DIES);
        return 0;
    }
    if (event <= POWER_ON_OTHER_CONFIG) {
        cut_power();
        now.powered = true;
        now.config = event == POWER_ON_OTHER_CONFIG;
    }
    const int answer = call_firmware(event);
    if (was_cut) {
        cut_power();
    }
    return answer;
}

static void power_cycle(void)
{
    happen(now.config == 0u ? POWER_ON : POWER_ON_OTHER_CONFIG);
}

static void audit_from(const world *state, unsigned reads_fail, unsigned writes_fail)
{
    enter(state);
    unreadable = reads_fail;
    now.unwritable = (uint8_t)writes_fail;
}

/* ---- The search --------------------------------------------------------- */

static void keep_if_new(void)
{
    save_ram();
    current.end = now;
    if (!add_current_life()) {
        return;
    }
    auditing = true;
    audit(&current.end);
    auditing = false;
    /* A life that ends with the power on has a twin that ends in a cut. */
    enter(&current.end);
    cut_power();
    keep_if_new();
}

static bool can_happen(unsigned event, const world *state)
{
    if (event <= POWER_ON_OTHER_CONFIG) {
        return !state->powered;
    }
    return event < FIRST_OWN_EVENT ? state->unwritable == 0u : state->powered;
}

static void extend(uint32_t parent)
{
    for (unsigned event = 0; event_name(event) != NULL; event++) {
        if (!can_happen(event, &lives[parent].end)) {
            continue;
        }
        memset(&current, 0, sizeof current);
        current.parent = parent;
        current.last_event = (uint8_t)event;
        do {
            enter(&lives[parent].end);
            happen(event);
            keep_if_new();
        } while (next_script(&current.calls));
    }
}

static void start_blank(void)
{
    memset(&now, 0, sizeof now);
    memset(now.slots, ERASED, sizeof now.slots);
    now.promised = NO_WARNING;
    load_ram();
}

int main(int argc, char **argv)
{
    const int events = argc == 2 ? atoi(argv[1]) : 0;
    lives = calloc(LIVES_MAX, sizeof *lives);
    if (lives == NULL) {
        return 2;
    }
    add_starts();
    uint32_t next = 1;
    for (int length = 0; length < events; length++) {
        for (const uint32_t end = life_count; next < end; next++) {
            extend(next);
        }
    }
    printf("Every promise held in %lu states.\n", (unsigned long)life_count - 1ul);
    return 0;
}
