/* The store: a ranksum warning that outlives power cuts and a dead flash sector.
 * SPDX-License-Identifier: MIT
 *
 * Include this file, unchanged, in one source file, and link ranksum.c. It is freestanding C99,
 * and is sized for the profile in ranksum_config.h. There are five calls:
 *
 *     ranksum_store_power_on      first, at start-up                    reads flash
 *     ranksum_store_take_reading  at start-up, and then every hour
 *     ranksum_store_save          after each of those, when it suits    reads and writes flash
 *     ranksum_store_health        whenever the host asks
 *     ranksum_store_clear         after a repair
 *
 * The caller owns all memory. Two stores, each with its own two slots, are independent. Calls on
 * one store must not overlap. No call waits for the flash: it writes each slot at most once, and
 * reads it at most once, or twice if it looks for the slots of ranksum_recipe.h.
 */
#ifndef RANKSUM_STORE_H
#define RANKSUM_STORE_H

#include <stdbool.h>

#include "ranksum.h"
#include "ranksum_config.h"

#if !defined(RANKSUM_VERSION) || RANKSUM_VERSION < 400u
#error                                                                                             \
    "The store needs the core of 0.4.0 or later. Delete ranksum.c and ranksum.h, and export again."
#endif

/* Define this as 0 if no drive ever ran ranksum_recipe.h, to leave out the reader of its slots. */
#ifndef RANKSUM_READ_RECIPE_SLOTS
#define RANKSUM_READ_RECIPE_SLOTS 1
#endif

/* In place of an hour that is not known. */
#define RANKSUM_NO_HOUR UINT32_C(0xFFFFFFFF)

/* Your driver for slots 0 and 1, which are erased separately. Each holds one ranksum_record. */
typedef struct {
    /* Copies the first `length` bytes of the slot. If it was never written, or its contents are
     * lost for good, as after an uncorrectable error, give blank bytes and return true. Return
     * false only if a later read may work, since the slot may hold a warning. */
    bool (*read)(void *context, unsigned slot, void *bytes, size_t length);
    /* Erases the slot and writes it, without disturbing the other. Returns true only if the bytes
     * will read back. */
    bool (*write)(void *context, unsigned slot, const void *bytes, size_t length);
    void *context; /* yours: it is passed to both */
} ranksum_flash;

typedef enum {
    RANKSUM_NOT_KNOWN = 0,        /* a slot that cannot be read may hold a warning */
    RANKSUM_HEALTHY = 1,          /* no warning is up */
    RANKSUM_WARNED = 2,           /* and it stays so until it is cleared */
    RANKSUM_WARNED_NOT_STORED = 3 /* a power cut could still lose it */
} ranksum_health;

/* What a slot holds, in the controller's byte order. The first three fields are the same under
 * every config. The mark is written after the other two, so that it vouches for them. */
typedef struct {
    uint32_t fingerprint;  /* of the config that wrote it */
    uint32_t warning_hour; /* power-on hours at the first warning, or RANKSUM_NO_HOUR */
    uint32_t mark;         /* the format's version, and whether the warning is up */
    uint32_t sequence;     /* rises with each write; no flash lasts until it wraps */
    uint32_t reading_hour; /* power-on hours at the last reading, or RANKSUM_NO_HOUR */
    /* Each channel's part in the first warning, in weighted half-ranks. All are 0 if that is not
     * known, as when firmware with another config raised it. */
    uint32_t contributions[RANKSUM_CONFIG_CHANNELS];
    uint16_t windows[(RANKSUM_CONFIG_WORDS + 1u) & ~1u]; /* an even count leaves no padding */
    uint32_t checksum;                                   /* FNV-1a of all the bytes before */
} ranksum_record;

/* Read `statistic`, `record.warning_hour` and `record.contributions` freely. Only the five calls
 * write any field. */
typedef struct {
    uint8_t knowledge; /* a ranksum_knowledge */
    /* Each of these three is 0 or 1. They are no bools, since damaged RAM can hold any byte. */
    uint8_t restored; /* the windows came from a slot, and have had no reading since */
    uint8_t unsaved;  /* no slot has the windows as they are */
    uint8_t warning_is_stored;
    uint32_t statistic; /* weighted half-ranks at the last reading since power-on, or 0 */
    ranksum_record record;
} ranksum_store;

/* Starts the store from its slots. If they cannot be read yet, as before spin-up, the health is
 * RANKSUM_NOT_KNOWN until a save has read both. */
static inline void ranksum_store_power_on(ranksum_store *store, const ranksum_flash *flash);

/* Offers a count for each RANKSUM_ATTRIBUTE_ constant, with the drive's power-on hours. The store
 * takes one reading in each RANKSUM_CONFIG_INTERVAL_SECONDS, and ignores the offers between. If
 * that interval is not a whole number of hours, make just one offer in each interval.
 *
 * Returns RANKSUM_BAD_READING for a count over 48 bits, and otherwise RANKSUM_OK. */
static inline ranksum_status ranksum_store_take_reading(ranksum_store *store, uint32_t hours,
                                                        const uint64_t *readings);

/* Reads both slots, and writes only what they lack: the last reading, to one slot, or a warning or
 * a clear, to both. A slot that holds the warning is never written again until that is cleared.
 *
 * Returns true if the next power-on will find the same health and, unless the warning is up, the
 * same windows. A dead slot can keep it false, so do not call it in a loop until it is true. */
static inline bool ranksum_store_save(ranksum_store *store, const ranksum_flash *flash);

/* Returns what to tell the host. */
static inline ranksum_health ranksum_store_health(const ranksum_store *store);

/* Forgets the warning and the windows. The warning can return at power-on until a save has
 * returned true, which none will if a slot that holds it has turned read-only.
 *
 * A RANKSUM_LEVEL or RANKSUM_GROWING channel ranks the count itself, so lifetime counts raise the
 * warning again. Zero the drive's counters too, or from now on pass each less its present value. */
static inline void ranksum_store_clear(ranksum_store *store);

/* ==== The rest of this file is private ==================================== */

/* Version 2 of saved state. The two differ in 16 bits, 8 of them each way, so neither an erase
 * nor a write that is cut short can turn one into the other. */
#define RANKSUM_MARK_QUIET UINT32_C(0x52025A3C)
#define RANKSUM_MARK_WARNED UINT32_C(0x5202A5C3)

/* A reading is due this many hours after the last. */
#define RANKSUM_DUE_HOURS (RANKSUM_CONFIG_INTERVAL_SECONDS / 3600u)
/* Restored windows that are older than this may have missed a reading. The eighth of an interval
 * that is added allows for an offer that comes late. */
#define RANKSUM_STALE_HOURS                                                                        \
    ((RANKSUM_CONFIG_INTERVAL_SECONDS + 3599u) / 3600u + RANKSUM_DUE_HOURS / 8u)

typedef enum {
    RANKSUM_SLOTS_UNREAD = 0, /* one of them may hold a warning that the store has not seen */
    RANKSUM_SLOTS_READ = 1,
    RANKSUM_SLOTS_VOID = 2 /* a clear has overruled whatever they held */
} ranksum_knowledge;

typedef enum {
    RANKSUM_SLOT_UNREAD,
    RANKSUM_SLOT_QUIET, /* or blank */
    RANKSUM_SLOT_WARNED
} ranksum_slot_content;

/* ---- Records ------------------------------------------------------------- */

static uint32_t ranksum_record_checksum(const ranksum_record *record)
{
    const uint8_t *bytes = (const uint8_t *)record;
    uint32_t checksum = UINT32_C(2166136261);
    for (size_t i = 0; i < offsetof(ranksum_record, checksum); i++) {
        checksum = (checksum ^ bytes[i]) * UINT32_C(16777619);
    }
    return checksum;
}

/* The target is volatile, or a compiler may call memcpy, which firmware need not have. */
static void ranksum_record_copy(ranksum_record *target, const ranksum_record *source)
{
    for (size_t i = 0; i < sizeof *target; i++) {
        ((volatile uint8_t *)target)[i] = ((const uint8_t *)source)[i];
    }
}

/* Makes the store that of a drive with no readings, whose slots have not been read. */
static void ranksum_store_start(ranksum_store *store)
{
    for (size_t i = 0; i < sizeof *store; i++) {
        ((volatile uint8_t *)store)[i] = 0; /* volatile, or a compiler may call memset */
    }
    ranksum_record *record = &store->record;
    record->fingerprint = RANKSUM_CONFIG_FINGERPRINT;
    record->warning_hour = RANKSUM_NO_HOUR;
    record->mark = RANKSUM_MARK_QUIET;
    record->reading_hour = RANKSUM_NO_HOUR;
    ranksum_empty_windows(&ranksum_profile, record->windows);
    record->checksum = ranksum_record_checksum(record);
}

/* Every call leaves the record with its checksum, so a wrong one means damaged RAM. A flipped bit
 * could raise a warning, so the store then starts again, and the next save restores it. */
static void ranksum_store_restart_if_damaged(ranksum_store *store)
{
    if (store->record.checksum != ranksum_record_checksum(&store->record)) {
        ranksum_store_start(store);
    }
}

#if RANKSUM_READ_RECIPE_SLOTS
#include "ranksum_store_upgrade.h"
#endif

/* ---- Reading the slots --------------------------------------------------- */

/* Whether the store may still take a warning or windows from a slot. */
static bool ranksum_store_is_open_to_news(const ranksum_store *store)
{
    return store->knowledge != RANKSUM_SLOTS_VOID && store->record.mark != RANKSUM_MARK_WARNED;
}

/* Says what a slot holds, and sets `warning_hour` if that is a warning. If its record is whole, and
 * is news, the store takes it. The mark alone makes a warning, since only the config that wrote a
 * record knows where its checksum is, and every config must give the same answer. */
static ranksum_slot_content ranksum_store_read_slot(ranksum_store *store,
                                                    const ranksum_flash *flash, unsigned slot,
                                                    uint32_t *warning_hour)
{
    ranksum_record found;
    if (!flash->read(flash->context, slot, &found, sizeof found)) {
        return RANKSUM_SLOT_UNREAD;
    }
#if RANKSUM_READ_RECIPE_SLOTS
    ranksum_upgrade_warning(&found);
#endif
    const bool warned = found.mark == RANKSUM_MARK_WARNED;
    if (found.fingerprint == RANKSUM_CONFIG_FINGERPRINT &&
        found.checksum == ranksum_record_checksum(&found)) {
        const bool is_newer = found.sequence > store->record.sequence;
        if (ranksum_store_is_open_to_news(store) && (warned || is_newer)) {
            ranksum_record_copy(&store->record, &found);
            store->restored = true;
        } else if (found.sequence >= store->record.sequence &&
                   found.checksum != store->record.checksum) {
            /* It could not be read at the last write, which must now be made to outrank it. */
            store->record.sequence = found.sequence;
            store->unsaved = true;
        }
    }
    if (!warned) {
        return RANKSUM_SLOT_QUIET;
    }
    *warning_hour = found.warning_hour;
    return RANKSUM_SLOT_WARNED;
}

/* The store remembers nothing of a slot from one call to the next, since a slot can die at rest. */
static void ranksum_store_read_slots(ranksum_store *store, const ranksum_flash *flash,
                                     ranksum_slot_content *holds)
{
    ranksum_record *record = &store->record;
    uint32_t warning_hour = RANKSUM_NO_HOUR;
    holds[0] = ranksum_store_read_slot(store, flash, 0, &warning_hour);
    holds[1] = ranksum_store_read_slot(store, flash, 1, &warning_hour);
    store->warning_is_stored = holds[0] == RANKSUM_SLOT_WARNED || holds[1] == RANKSUM_SLOT_WARNED;
    if (store->warning_is_stored && ranksum_store_is_open_to_news(store)) {
        record->mark = RANKSUM_MARK_WARNED;
        record->warning_hour = warning_hour;
    }
    const bool both_read = holds[0] != RANKSUM_SLOT_UNREAD && holds[1] != RANKSUM_SLOT_UNREAD;
    if (store->knowledge == RANKSUM_SLOTS_UNREAD && both_read) {
        store->knowledge = RANKSUM_SLOTS_READ;
#if RANKSUM_READ_RECIPE_SLOTS
        ranksum_upgrade_windows(record, flash);
#endif
    }
    record->checksum = ranksum_record_checksum(record);
}

/* ---- The detector -------------------------------------------------------- */

/* `export` gives the references as steps, unless one of those is too large for 16 bits. */
static ranksum_status ranksum_store_update(ranksum_monitor *monitor, const uint64_t *readings)
{
#if RANKSUM_CONFIG_HAS_STEPS
    return ranksum_monitor_update_by_steps(monitor, ranksum_steps, readings,
                                           RANKSUM_CONFIG_ATTRIBUTES);
#else
    return ranksum_monitor_update(monitor, readings, RANKSUM_CONFIG_ATTRIBUTES);
#endif
}

/* ---- The five calls ------------------------------------------------------ */

static inline void ranksum_store_power_on(ranksum_store *store, const ranksum_flash *flash)
{
    ranksum_slot_content holds[2];
    ranksum_store_start(store);
    ranksum_store_read_slots(store, flash, holds);
}

static inline ranksum_status ranksum_store_take_reading(ranksum_store *store, uint32_t hours,
                                                        const uint64_t *readings)
{
    ranksum_record *record = &store->record;
    ranksum_store_restart_if_damaged(store);
    if (record->reading_hour != RANKSUM_NO_HOUR) {
        /* A power cut can set a drive's hours back a little. Then `age` wraps, and the store
         * waits. If they go back by an interval or more, it takes up the new count. */
        const uint32_t age = hours - record->reading_hour;
        if (age < RANKSUM_DUE_HOURS || 0u - age < RANKSUM_DUE_HOURS) {
            return RANKSUM_OK;
        }
        if (store->restored && age > RANKSUM_STALE_HOURS) {
            ranksum_empty_windows(&ranksum_profile, record->windows);
        }
    }
    ranksum_monitor monitor;
    ranksum_monitor_attach(&monitor, &ranksum_profile, record->windows);
    const ranksum_status status = ranksum_store_update(&monitor, readings);
    if (status == RANKSUM_OK) {
        record->reading_hour = hours;
        store->statistic = monitor.statistic;
        store->restored = false;
        store->unsaved = true;
    }
    /* If a power cut tore the warning's record, the same reading now comes again. */
    const bool is_first = record->mark != RANKSUM_MARK_WARNED || record->warning_hour == hours;
    if (monitor.warning != 0u && is_first) {
        record->mark = RANKSUM_MARK_WARNED;
        record->warning_hour = hours;
        (void)ranksum_monitor_contributions(&monitor, record->contributions,
                                            RANKSUM_CONFIG_CHANNELS);
    }
    record->checksum = ranksum_record_checksum(record);
    return status;
}

static inline bool ranksum_store_save(ranksum_store *store, const ranksum_flash *flash)
{
    ranksum_record *record = &store->record;
    ranksum_slot_content holds[2];
    ranksum_store_restart_if_damaged(store);
    ranksum_store_read_slots(store, flash, holds);
    const bool warned = record->mark == RANKSUM_MARK_WARNED;
    const ranksum_slot_content wanted = warned ? RANKSUM_SLOT_WARNED : RANKSUM_SLOT_QUIET;
    unsigned slot = record->sequence & 1u;
    unsigned agreeing = 0;
    for (unsigned turn = 0; turn < 2u; turn++) {
        bool agrees = holds[slot] == wanted;
        const bool lags = !agrees || (store->unsaved && !warned);
        if (lags && holds[slot] != RANKSUM_SLOT_UNREAD) {
            record->sequence++;
            record->checksum = ranksum_record_checksum(record);
            if (flash->write(flash->context, slot, record, sizeof *record)) {
                agrees = true;
                store->unsaved = false;
            }
        }
        agreeing += agrees;
        slot ^= 1u;
    }
    store->warning_is_stored = warned && agreeing > 0u;
    return store->warning_is_stored || (agreeing == 2u && !store->unsaved);
}

static inline ranksum_health ranksum_store_health(const ranksum_store *store)
{
    if (store->record.mark == RANKSUM_MARK_WARNED) {
        return store->warning_is_stored ? RANKSUM_WARNED : RANKSUM_WARNED_NOT_STORED;
    }
    if (store->record.mark == RANKSUM_MARK_QUIET && store->knowledge != RANKSUM_SLOTS_UNREAD) {
        return RANKSUM_HEALTHY;
    }
    return RANKSUM_NOT_KNOWN;
}

static inline void ranksum_store_clear(ranksum_store *store)
{
    ranksum_store_start(store);
    store->knowledge = RANKSUM_SLOTS_VOID;
    store->unsaved = true;
}

#endif
