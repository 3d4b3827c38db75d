/* The recipe: a ranksum monitor whose warning outlives power cuts and a dead sector.
 * SPDX-License-Identifier: MIT
 *
 * This is for firmware that already uses it. New firmware should use ranksum_store.h, which is
 * smaller, answers the host without touching flash, and opens these slots. The recipe is not built
 * on the store, since its readings come with no hour, and earlier firmware must still read its
 * slots.
 *
 * Include this file, unchanged, in one source file, and define read_slot and
 * write_slot there. Every name in it is static. The five calls are at the end:
 *
 *     power_on        at start-up
 *     take_reading    once every sampling interval
 *     query_health    whenever the host asks
 *     clear_warning   to lower the warning
 *     reset_history   after a repair
 *
 * Calls must not overlap. None waits for the flash: each reads a slot at most twice,
 * and writes it at most once. What fails is tried again at the next reading.
 *
 * With no hours, it cannot tell how old its slots are. It starts the windows again if a slot that
 * may have had newer ones is torn or unread. But if a reading was stored in neither slot, and both
 * are whole at the next power-on, then the growth since the last stored reading counts as one step.
 * That can also happen while a warning is up and a slot fails, so then prefer reset_history.
 */
#ifndef RANKSUM_RECIPE_H
#define RANKSUM_RECIPE_H

#include <stdbool.h>

#include "ranksum.h"
#include "ranksum_config.h"

#ifndef RANKSUM_VERSION
#error "The recipe needs a later core than 0.1.0. Delete ranksum.c and ranksum.h, and export again."
#endif

/* A slot has room to spare, so that firmware with another config finds the warning in it.
 * You may define another size, which must hold the state of every config that you ever ship. */
#ifndef SLOT_BYTES
#define SLOT_BYTES (RANKSUM_CONFIG_STATE_BYTES > 512u ? RANKSUM_CONFIG_STATE_BYTES : 512u)
#endif
typedef char recipe_state_fits_a_slot[SLOT_BYTES >= RANKSUM_CONFIG_STATE_BYTES ? 1 : -1];

/* Yours to write, for slots 0 and 1. Each returns false if it failed.
 *
 * read_slot fills all SLOT_BYTES. For a slot that was never written, or is lost for good, give
 * blank bytes and return true. Return false if a later read may work: the slot may hold a warning.
 *
 * write_slot erases one slot and writes it, and must not disturb the other. It returns true only
 * if the bytes will read back. */
static bool read_slot(unsigned slot, uint8_t *bytes);
static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length);

typedef enum {
    RANKSUM_NOT_KNOWN = 0,        /* a slot that cannot be read may hold a warning */
    RANKSUM_HEALTHY = 1,          /* no warning is up */
    RANKSUM_WARNED = 2,           /* and it stays so until it is cleared */
    RANKSUM_WARNED_NOT_STORED = 3 /* a power cut could still lose it */
} ranksum_health;

/* ---- Keeping two slots ---------------------------------------------------
 *
 * A warning in either slot is a warning, so one sound slot can keep it, and a clear must leave
 * it in neither. The sequence says only which slot has the newer windows.
 */

/* Set in each sequence that the recipe saves. No flash lasts for so many saves, so state
 * without it was left by earlier firmware, for which the newer slot alone counted. */
#define RECIPE_MARK UINT32_C(0x40000000)

/* These bits are both set in a sequence that was saved while the other slot could not be written.
 * The higher is in every sequence, and shows that the lower is no accident of earlier firmware. */
#define RECIPE_ALONE_IS_MARKED UINT32_C(0x20000000)
#define RECIPE_ALONE (RECIPE_ALONE_IS_MARKED | 2u)

enum {
    RECIPE_UNREAD, /* since power-on, or since a write to it failed */
    RECIPE_BLANK,  /* or torn */
    RECIPE_QUIET,
    RECIPE_WARNED
};

static ranksum_monitor monitor;
static uint16_t memory[RANKSUM_CONFIG_WORDS];
static uint8_t recipe_buffer[SLOT_BYTES];
static struct {
    uint8_t holds[2];    /* by where it was read or written, whatever its sequence */
    bool saved_alone[2]; /* the slot's sequence has RECIPE_ALONE */
    uint8_t newest;      /* the slot that had monitor.sequence */
    bool known;          /* the monitor has nothing more to learn from the slots */
    bool windows_lag;    /* the newest slot lacks the monitor's windows */
    bool windows_in_use; /* they have had a reading or a write, so no slot's may replace them */
} recipe;

static ranksum_status recipe_empty_windows(void)
{
    return ranksum_monitor_init(&monitor, &ranksum_profile, memory, RANKSUM_CONFIG_WORDS);
}

/* A slot can die at rest, and the other then has the only copy of a warning. So while one is up,
 * a call that may write does this first, and reads both slots again. */
static void recipe_forget_slots(void)
{
    recipe.holds[0] = RECIPE_UNREAD;
    recipe.holds[1] = RECIPE_UNREAD;
}

static ranksum_status recipe_start(void)
{
    recipe_forget_slots();
    recipe.saved_alone[0] = false;
    recipe.saved_alone[1] = false;
    recipe.newest = 0;
    recipe.known = false;
    recipe.windows_lag = false;
    recipe.windows_in_use = false;
    return recipe_empty_windows();
}

static bool recipe_keeps_warning(unsigned slot)
{
    const bool cleared_by_earlier_firmware = monitor.sequence < RECIPE_MARK &&
                                             recipe.newest != slot &&
                                             recipe.holds[slot ^ 1u] == RECIPE_QUIET;
    return recipe.holds[slot] == RECIPE_WARNED && !cleared_by_earlier_firmware;
}

/* Whether every power-on that reads both slots will find the warning as it is now. */
static bool recipe_warning_is_stored(void)
{
    const bool both_read = recipe.holds[0] != RECIPE_UNREAD && recipe.holds[1] != RECIPE_UNREAD;
    if (monitor.warning == 0u) {
        return both_read && recipe.holds[0] != RECIPE_WARNED && recipe.holds[1] != RECIPE_WARNED;
    }
    const bool may_be_cleared = monitor.sequence < RECIPE_MARK && !both_read;
    return (recipe_keeps_warning(0) || recipe_keeps_warning(1)) && !may_be_cleared;
}

/* Takes the windows from the buffer. If they are another config's, the windows start empty. */
static void recipe_load_windows(void)
{
    const uint8_t warning = monitor.warning;
    if (ranksum_monitor_load(&monitor, recipe_buffer, NULL, SLOT_BYTES) != RANKSUM_OK) {
        (void)recipe_empty_windows();
    }
    monitor.warning = warning;
}

/* Call this before the restored windows are first used. A slot that is torn or unread may have had
 * newer ones, unless these were saved because it could not be written. Old windows would count all
 * the growth since as one burst, so they are started again. */
static void recipe_settle_windows(void)
{
    if (recipe.windows_in_use) {
        return;
    }
    recipe.windows_in_use = true;
    const uint8_t other = recipe.holds[recipe.newest ^ 1u];
    const bool other_is_whole = other == RECIPE_QUIET || other == RECIPE_WARNED;
    if (monitor.sequence == 0u || other_is_whole || recipe.saved_alone[recipe.newest]) {
        return;
    }
    const uint8_t warning = monitor.warning;
    const uint32_t sequence = monitor.sequence;
    (void)recipe_empty_windows();
    monitor.warning = warning;
    monitor.sequence = sequence;
    recipe.windows_lag = true;
}

/* Notes what the slot in the buffer holds. A spare monitor looks at it, since the core gives
 * any monitor the warning and the sequence of whole state, whatever config saved it. */
static void recipe_examine(unsigned slot)
{
    static const ranksum_channel channel = {NULL, 0, 0, 1, 0, 0, 0, 0};
    static const ranksum_config config = {&channel, 0, 0, 1, 1, 0};
    uint16_t spare_memory[RANKSUM_CHANNEL_WORDS(1u)];
    ranksum_monitor spare;
    (void)ranksum_monitor_init(&spare, &config, spare_memory, RANKSUM_CHANNEL_WORDS(1u));
    if (ranksum_monitor_resume(&spare, recipe_buffer, NULL, SLOT_BYTES) != RANKSUM_OK) {
        recipe.holds[slot] = RECIPE_BLANK;
        recipe.saved_alone[slot] = false;
        return;
    }
    recipe.saved_alone[slot] = (spare.sequence & RECIPE_ALONE) == RECIPE_ALONE;
    recipe.holds[slot] = spare.warning != 0u ? RECIPE_WARNED : RECIPE_QUIET;
    /* By the difference of the sequences, so that they may wrap. */
    if (monitor.sequence == 0u || monitor.sequence - spare.sequence >= UINT32_C(0x80000000)) {
        recipe.windows_lag = recipe.known || recipe.windows_in_use;
        if (!recipe.windows_lag) {
            recipe_load_windows();
        }
        recipe.newest = (uint8_t)slot;
        monitor.sequence = spare.sequence;
    }
}

/* Reads each slot that is unread. */
static void resume(void)
{
    if (monitor.config == NULL) {
        return;
    }
    for (unsigned slot = 0; slot < 2u; slot++) {
        if (recipe.holds[slot] == RECIPE_UNREAD && read_slot(slot, recipe_buffer)) {
            recipe_examine(slot);
        }
    }
    if (!recipe.known) {
        if (recipe_keeps_warning(0) || recipe_keeps_warning(1)) {
            monitor.warning = 1;
        }
        recipe.known = recipe.holds[0] != RECIPE_UNREAD && recipe.holds[1] != RECIPE_UNREAD;
    }
}

static bool recipe_lags(unsigned slot)
{
    const bool is_new_drive = monitor.sequence == 0u && recipe.holds[slot] == RECIPE_BLANK;
    /* State that was saved alone must not stay once the other slot has newer. */
    if (recipe.windows_lag || (recipe.saved_alone[slot] && slot != recipe.newest)) {
        return true;
    }
    if (monitor.warning != 0u) {
        return !recipe_keeps_warning(slot);
    }
    return recipe.holds[slot] != RECIPE_QUIET && !is_new_drive;
}

/* A write can be torn, so none goes over what may be the only copy of a warning. */
static bool recipe_may_write(unsigned slot)
{
    const bool unread = recipe.holds[slot] == RECIPE_UNREAD;
    if (monitor.warning == 0u) {
        return recipe.known || !unread;
    }
    return recipe_keeps_warning(slot ^ 1u) || !(unread || recipe_keeps_warning(slot));
}

/* Returns the next sequence whose low bits say which slot gets it, and whether it is saved alone.
 * Slot 1 gets the odd ones, which earlier firmware expects after a rollback. */
static uint32_t recipe_next_sequence(unsigned slot, bool alone)
{
    const uint32_t next_four = (monitor.sequence | RECIPE_MARK | RECIPE_ALONE_IS_MARKED | 3u) + 1u;
    return next_four | (alone ? RECIPE_ALONE : 0u) | slot;
}

/* Brings each slot up to date, the older first. Returns true if the slots then have the warning
 * as it is and, unless it is up, the windows. */
static bool store(void)
{
    const unsigned older = recipe.newest == 0u ? 1u : 0u;
    bool failed = false;
    for (unsigned turn = 0; turn < 2u; turn++) {
        const unsigned slot = older ^ turn;
        if (!recipe_lags(slot) || !recipe_may_write(slot)) {
            continue;
        }
        recipe_settle_windows();
        const uint32_t sequence = monitor.sequence;
        const bool alone = recipe.holds[slot ^ 1u] == RECIPE_UNREAD;
        monitor.sequence = recipe_next_sequence(slot, alone) - 1u; /* the save adds 1 */
        if (ranksum_monitor_save(&monitor, recipe_buffer, SLOT_BYTES) != RANKSUM_OK) {
            /* The RAM is damaged, so go back to what was stored. A flipped bit that
             * leaves a possible value is not noticed. */
            (void)recipe_start();
            resume();
            return false;
        }
        if (write_slot(slot, recipe_buffer, RANKSUM_STATE_BYTES(monitor.words))) {
            recipe.holds[slot] = monitor.warning != 0u ? RECIPE_WARNED : RECIPE_QUIET;
            recipe.saved_alone[slot] = alone;
            recipe.newest = (uint8_t)slot;
            recipe.windows_lag = false;
        } else {
            recipe.holds[slot] = RECIPE_UNREAD;
            recipe.windows_lag = recipe.windows_lag || slot == recipe.newest;
            monitor.sequence = sequence;
            failed = true;
        }
    }
    if (failed) {
        resume(); /* the write may have left the old state, the new one, or neither */
    }
    return recipe_warning_is_stored() && (monitor.warning != 0u || !recipe.windows_lag);
}

/* The multiplier is odd, so a change in any one word changes the digest. */
static uint32_t recipe_digest(void)
{
    uint32_t digest = 0;
    for (size_t i = 0; i < RANKSUM_CONFIG_WORDS; i++) {
        digest = (digest + memory[i]) * UINT32_C(0x9E3779B1);
    }
    return digest;
}

/* ---- The five calls ----------------------------------------------------- */

/* Fails only for a bad config. It may be called before the slots can be read, so RANKSUM_OK
 * says nothing of the drive's health. */
static inline ranksum_status power_on(void)
{
    const ranksum_status status = recipe_start();
    resume();
    (void)store(); /* mends a slot that a power cut left behind */
    return status;
}

/* Call this once every RANKSUM_CONFIG_INTERVAL_SECONDS of power-on time, with a count for
 * each RANKSUM_ATTRIBUTE_ constant. RANKSUM_OK does not mean that the result is stored. */
static inline ranksum_status take_reading(const uint64_t *readings)
{
    if (monitor.warning != 0u) {
        recipe_forget_slots();
    }
    resume();
    recipe_settle_windows();
    const uint32_t digest = recipe_digest();
    const ranksum_status status =
        ranksum_monitor_update(&monitor, readings, RANKSUM_CONFIG_ATTRIBUTES);
    recipe.windows_lag = recipe.windows_lag || recipe_digest() != digest;
    (void)store();
    return status;
}

/* Answer the host from this, never from monitor.warning. It first tries again to read a slot
 * that is unread, and to store a warning that is not stored. */
static inline ranksum_health query_health(void)
{
    if (monitor.warning != 0u && !recipe_warning_is_stored()) {
        recipe_forget_slots();
    }
    resume();
    if (monitor.warning != 0u && !recipe_warning_is_stored()) {
        (void)store();
    }
    if (monitor.warning != 0u) {
        return recipe_warning_is_stored() ? RANKSUM_WARNED : RANKSUM_WARNED_NOT_STORED;
    }
    return recipe.known ? RANKSUM_HEALTHY : RANKSUM_NOT_KNOWN;
}

/* Lowers the warning, until a reading finds the windows over the limit again.
 *
 * Returns true if neither slot holds a warning any more, so that it cannot come back. With one
 * dead slot, that is so if the slot can be read and holds none. If not, no repeat will help, and
 * the warning may be back at the next power-on. So try a few times, and then report failure. */
static inline bool clear_warning(void)
{
    resume();
    if (ranksum_monitor_clear(&monitor) != RANKSUM_OK) {
        return false;
    }
    /* If neither slot has been read, a write would put empty windows over the drive's own. */
    if (recipe.holds[0] != RECIPE_UNREAD || recipe.holds[1] != RECIPE_UNREAD) {
        recipe.known = true;
    }
    return store();
}

/* Forgets the windows as well as the warning, and returns as clear_warning does.
 *
 * A RANKSUM_LEVEL or RANKSUM_GROWING channel ranks the count itself, so lifetime counts raise the
 * warning again. Zero the drive's counters too, or from now on pass each less its present value. */
static inline bool reset_history(void)
{
    resume();
    const uint32_t sequence = monitor.sequence;
    if (recipe_empty_windows() != RANKSUM_OK) {
        return false;
    }
    monitor.sequence = sequence;
    recipe_forget_slots(); /* so that both are written */
    recipe.known = true;
    recipe.windows_lag = true;
    recipe.windows_in_use = true;
    return store();
}

#endif
