/* ranksum: the rank-sum SMART warning of Hughes, Murray, Kreutz-Delgado and
 * Elkan (2002), for drive firmware. SPDX-License-Identifier: MIT
 *
 * Copy this file and ranksum.c. They are freestanding C99, usable from C++,
 * with no heap, floating point, recursion, division, libc or mutable globals.
 * The caller owns all memory, and a config can live in ROM. Calls on different
 * monitors are independent; calls on one monitor must not overlap. Nor may any
 * buffer that a call writes overlap another that it uses: the monitor, its
 * memory, its config, saved state, a pool, or results.
 *
 * Firmware calls the core through ranksum_store.h, which `ranksum export` also
 * writes, and which keeps the warning through power cuts and flash faults.
 *
 * Ranks are multiples of 1/2, so every rank, rank sum and limit here is in
 * half-ranks: twice the textbook value.
 */
#ifndef RANKSUM_H
#define RANKSUM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Major * 10000 + minor * 100 + patch. The first release, 0.1.0, has no such macro. */
#define RANKSUM_VERSION 400u

/* The paper's sizes. Others work while window + reference <= RANKSUM_POOL_MAX,
 * which keeps one channel's half-ranks within 16 bits. */
#define RANKSUM_DEFAULT_WINDOW 5u
#define RANKSUM_DEFAULT_REFERENCE 50u
#define RANKSUM_POOL_MAX 250u

/* A reading is a raw value of up to 48 bits, or RANKSUM_MISSING. */
#define RANKSUM_READING_MAX UINT64_C(0xFFFFFFFFFFFF)
#define RANKSUM_MISSING UINT64_C(0xFFFFFFFFFFFFFFFF)

/* A sample is what a transform makes of a reading. Larger ones saturate. */
#define RANKSUM_SAMPLE_MAX UINT32_C(0xFFFFFFFF)

/* The 16-bit words of RAM that one channel needs. A monitor needs the sum over
 * its channels. */
#define RANKSUM_CHANNEL_WORDS(window) (3u + (window))

/* The size of the saved state of a monitor that needs so many words. */
#define RANKSUM_STATE_BYTES(words) (20u + 2u * (words))

/* Unless a function says otherwise, one that fails has changed nothing. */
typedef enum {
    RANKSUM_OK = 0,
    RANKSUM_BAD_ARGUMENT = 1,  /* a null pointer, a wrong count, a monitor not set up */
    RANKSUM_BAD_SIZE = 2,      /* no channels, a window of 0, or a pool over 250 */
    RANKSUM_BAD_OPTION = 3,    /* an unknown rule, transform or zeros setting */
    RANKSUM_BAD_ATTRIBUTE = 4, /* a channel's attribute is not below attribute_count */
    RANKSUM_BAD_REFERENCE = 5, /* null, not ascending, or holding a zero that is dropped */
    RANKSUM_BAD_READING = 6,   /* over 48 bits, and not RANKSUM_MISSING */
    RANKSUM_NO_ROOM = 7,       /* the caller's memory is too small */
    RANKSUM_BAD_STATE = 8,     /* state that is blank, torn, impossible or of a later version */
    RANKSUM_OTHER_CONFIG = 9   /* saved state from another config, or with a damaged fingerprint */
} ranksum_status;

/* How a reading becomes a sample. A drive's first reading has not grown. */
typedef enum {
    RANKSUM_INCREMENT = 0, /* growth since the last reading; 0 when the counter falls */
    RANKSUM_LEVEL = 1,     /* the reading itself */
    RANKSUM_GROWING = 2    /* the reading when it has just grown, else 0 */
} ranksum_transform;

typedef enum {
    RANKSUM_DROP_ZEROS = 0, /* zeros take no rank, as in the paper */
    RANKSUM_KEEP_ZEROS = 1
} ranksum_zeros;

/* A channel's contribution is its weight times its half-ranks, and the
 * statistic is the sum of the contributions. "Over" is strictly greater. */
typedef enum {
    RANKSUM_SUM = 0, /* single or multivariate: the statistic is over the config's limit */
    RANKSUM_ANY = 1  /* ORed: any contribution is over its channel's limit */
} ranksum_rule;

typedef struct {
    /* Samples of good drives, ascending. Under RANKSUM_DROP_ZEROS, leave the
     * zeros out. May be null when reference_count is 0. */
    const uint32_t *reference;
    uint32_t limit;          /* weighted half-ranks; read under RANKSUM_ANY only */
    uint8_t reference_count; /* 0 to 250 - window; usually 50 */
    uint8_t window;          /* samples, 1 to 250; usually 5 */
    uint8_t attribute;       /* index into the readings; channels may share one */
    uint8_t transform;       /* a ranksum_transform; usually RANKSUM_INCREMENT */
    uint8_t zeros;           /* a ranksum_zeros; usually RANKSUM_DROP_ZEROS */
    uint8_t weight;          /* 0 to 255; 1 in the paper's tests */
} ranksum_channel;

typedef struct {
    const ranksum_channel *channels;
    uint32_t limit;          /* weighted half-ranks; read under RANKSUM_SUM only */
    uint32_t tag;            /* any number; saved state loads only under the same one */
    uint8_t channel_count;   /* 1 to 255 */
    uint8_t attribute_count; /* readings in each update, 1 to 255 */
    uint8_t rule;            /* a ranksum_rule */
} ranksum_config;

/* Read `statistic`, `sequence`, `words` and `warning` freely. Only these
 * functions and ranksum_recipe.h write any field. */
typedef struct {
    const ranksum_config *config;
    uint16_t *memory;
    uint32_t statistic;   /* weighted half-ranks of the windows as they stand */
    uint32_t sequence;    /* rises with each save */
    uint16_t words;       /* how much of the memory is used */
    uint8_t warning;      /* 1 from the update that passed a limit until cleared, else 0 */
    uint8_t stored[2];    /* the warning that each slot is known to hold, or neither 0 nor 1 */
    uint32_t digest;      /* of the memory, as it was last stored */
    uint32_t fingerprint; /* of the config, or 0 until that is first needed */
} ranksum_monitor;

/* ---- The sorting path: the definition ---------------------------------- */

/* Sorts up to RANKSUM_POOL_MAX values in place, ascending. */
ranksum_status ranksum_sort(uint32_t *values, size_t count);

/* Writes the half-rank of each of up to RANKSUM_POOL_MAX ascending values.
 * Tied values share the mean of their ranks. Values out of order are a
 * RANKSUM_BAD_ARGUMENT. */
ranksum_status ranksum_rank(const uint32_t *sorted, size_t count, uint16_t *half_ranks);

/* Pools the two sets, sorts them, and adds up the half-ranks of the warning
 * set. Either set may be in any order, hold zeros, or be empty (and then null).
 * `zeros` is a ranksum_zeros. `pool` is scratch for warning_count +
 * reference_count values. */
ranksum_status ranksum_rank_sum(const uint32_t *warning, size_t warning_count,
                                const uint32_t *reference, size_t reference_count, uint8_t zeros,
                                uint32_t *pool, uint16_t *half_ranks);

/* ---- The streaming path: the same bits with no sort -------------------- */

/* Checks the config and starts a monitor with empty windows. The config and
 * `memory`, of `words` 16-bit words, must outlive the monitor, and the config
 * must not change. After a failure the memory may have changed, and the monitor
 * refuses every other call. */
ranksum_status ranksum_monitor_init(ranksum_monitor *monitor, const ranksum_config *config,
                                    uint16_t *memory, size_t words);

/* Takes one reading of each attribute (`count` is the config's
 * attribute_count), and sets `statistic` and `warning`. RANKSUM_MISSING leaves
 * that attribute's channels as they were. A window that is not yet full holds
 * only the samples seen so far. */
ranksum_status ranksum_monitor_update(ranksum_monitor *monitor, const uint64_t *readings,
                                      size_t count);

/* Writes each channel's present contribution (`count` is the config's
 * channel_count). To know what raised a warning, call it after that update. */
ranksum_status ranksum_monitor_contributions(const ranksum_monitor *monitor,
                                             uint32_t *contributions, size_t count);

/* Lowers the warning. The windows stay, so the next update raises it again if
 * they are still over the limit. */
ranksum_status ranksum_monitor_clear(ranksum_monitor *monitor);

/* ---- For ranksum_store.h, which keeps only the windows ------------------
 *
 * These do not check the config, which spares the ROM for the checks. It must be
 * one that ranksum_monitor_init accepts, as `ranksum export` makes sure, and
 * `memory` must have as many words as init would need. */

/* Writes empty windows, as init does. */
void ranksum_empty_windows(const ranksum_config *config, uint16_t *memory);

/* Sets up a monitor on windows that were emptied, and perhaps updated, under the
 * same config. Its warning starts down. It serves for updates and contributions. */
void ranksum_monitor_attach(ranksum_monitor *monitor, const ranksum_config *config,
                            uint16_t *memory);

/* As ranksum_monitor_update, in half the ROM for references. No channel's
 * `reference` is read. In its place `steps` has an array for each channel, which
 * says by how much each reference exceeds the one before (or 0, for the first). */
ranksum_status ranksum_monitor_update_by_steps(ranksum_monitor *monitor,
                                               const uint16_t *const *steps,
                                               const uint64_t *readings, size_t count);

/* ---- Saved state: the same bytes on every machine ----------------------- */

/* Adds 1 to `sequence`, and writes RANKSUM_STATE_BYTES(monitor->words) bytes.
 * `size` is the room at `state`. RANKSUM_BAD_STATE means that the monitor holds
 * what no readings could give, so its RAM is damaged. Then `state` has changed,
 * and must not be stored: start again as at power-on. */
ranksum_status ranksum_monitor_save(ranksum_monitor *monitor, uint8_t *state, size_t size);

/* Loads the newer of two slots, or the one that is whole. Each has `size` bytes,
 * of which any past the state are ignored. `second` may be null. */
ranksum_status ranksum_monitor_load(ranksum_monitor *monitor, const uint8_t *first,
                                    const uint8_t *second, size_t size);

/* As load, but either slot may be null, and a warning that is up stays up. State
 * of another config gives its warning and sequence, and leaves the windows as
 * they are. RANKSUM_BAD_STATE means that neither slot is whole. */
ranksum_status ranksum_monitor_resume(ranksum_monitor *monitor, const uint8_t *first,
                                      const uint8_t *second, size_t size);

/* For firmware without ranksum_store.h. If the slots lag behind the monitor, does as
 * save, and sets `length` to the bytes that must be written to slot
 * `sequence & 1` before the next call. Otherwise it sets `length` to 0. It knows
 * the slots only from resume and its own calls, and needs both to be writable. */
ranksum_status ranksum_monitor_save_changes(ranksum_monitor *monitor, uint8_t *state, size_t size,
                                            size_t *length);

#ifdef __cplusplus
}
#endif

#endif
