/* One long run of samples, scanned a block at a time. Part of ranksum_batch.c.
 * SPDX-License-Identifier: MIT
 *
 * A block stays in the first-level cache while three simple loops pass over it:
 * widen the samples, score them, and add up the windows. The compiler turns
 * those into vector code, once for any processor and once more for AVX2.
 */
#ifndef RANKSUM_SCAN_H
#define RANKSUM_SCAN_H

#if defined(__GNUC__)
#define KERNEL_PART static inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define KERNEL_PART static inline
#define PREFETCH(address) (void)(address)
#endif
/* MSVC has C99's keyword only when a standard is named, and setuptools names none. */
#if defined(_MSC_VER)
#define RESTRICT __restrict
#else
#define RESTRICT restrict
#endif
#if defined(__GNUC__) && defined(__x86_64__)
#define HAS_AVX2 1
#include <immintrin.h>
#else
#define HAS_AVX2 0
#endif

#define BLOCK 512u /* a multiple of 32, the widest step of a search */
#define TABLE 4096u
#define CACHE_LINE 64u
#define SHORT_WINDOW 12u /* up to here, adding a whole window beats a running total */

typedef struct {
    const ranksum_channel *channel;
    const void *samples;
    size_t width;
    int is_signed;
    size_t count;
    int32_t *half_ranks;
} scan_job;

/* Writes the slots of samples that are at most `reach`. */
typedef void look_up_function(const uint32_t *table, uint32_t reach, const uint32_t *samples,
                              size_t count, uint32_t *slots);

/* Writes the slots of a whole block. */
typedef void search_function(const ranksum_channel *, const uint32_t *samples, uint32_t *slots);

KERNEL_PART uint32_t greatest(const uint32_t *values, size_t count)
{
    uint32_t most = 0;
    for (size_t i = 0; i < count; i++) {
        most = values[i] > most ? values[i] : most;
    }
    return most;
}

/* Returns the OR of the caller's integers, which bounds them and shows a sign. */
KERNEL_PART uint64_t widen(const scan_job *job, size_t first, size_t count,
                           uint32_t *RESTRICT samples)
{
    uint32_t bits = 0;
    if (job->width == 1) {
        const uint8_t *given = (const uint8_t *)job->samples + first;
        for (size_t i = 0; i < count; i++) {
            bits |= samples[i] = given[i];
        }
    } else if (job->width == 2) {
        const uint16_t *given = (const uint16_t *)job->samples + first;
        for (size_t i = 0; i < count; i++) {
            bits |= samples[i] = given[i];
        }
    } else if (job->width == 4) {
        const uint32_t *given = (const uint32_t *)job->samples + first;
        for (size_t i = 0; i < count; i++) {
            bits |= samples[i] = given[i];
        }
    } else {
        const uint64_t *given = (const uint64_t *)job->samples + first;
        uint64_t wide_bits = 0;
        for (size_t i = 0; i < count; i++) {
            samples[i] = (uint32_t)given[i];
            wide_bits |= given[i];
        }
        for (size_t i = 0; wide_bits > RANKSUM_SAMPLE_MAX && i < count; i++) {
            samples[i] = sample_of(RANKSUM_LEVEL, 0, given[i]);
        }
        return wide_bits;
    }
    return bits;
}

/* The window - 1 slots before slots[0] are those of the block before. */
KERNEL_PART void add_windows(const uint32_t *RESTRICT slots, unsigned window, size_t count,
                             int32_t *RESTRICT half_ranks)
{
    if (window == RANKSUM_DEFAULT_WINDOW) {
        const uint32_t *oldest = slots - 4;
        for (size_t i = 0; i < count; i++) {
            half_ranks[i] = (int32_t)half_ranks_of(oldest[i] + oldest[i + 1] + oldest[i + 2] +
                                                   oldest[i + 3] + oldest[i + 4]);
        }
        return;
    }
    uint32_t sums[BLOCK];
    if (window <= SHORT_WINDOW) {
        memcpy(sums, slots, sizeof sums);
        for (const uint32_t *older = slots - (window - 1); older < slots; older++) {
            for (size_t i = 0; i < BLOCK; i++) {
                sums[i] += older[i];
            }
        }
    } else {
        const uint32_t *oldest = slots - (window - 1);
        uint32_t total = 0;
        for (size_t i = 0; i < window - 1; i++) {
            total += oldest[i];
        }
        for (size_t i = 0; i < BLOCK; i++) {
            sums[i] = total + slots[i];
            total = sums[i] - oldest[i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        half_ranks[i] = (int32_t)half_ranks_of(sums[i]);
    }
}

KERNEL_PART ranksum_status scan_blocks(const scan_job *job, look_up_function *look_up,
                                       search_function *search)
{
    const ranksum_channel *channel = job->channel;
    const size_t kept = channel->window - 1u;
    uint32_t samples[BLOCK] = {0};
    uint32_t history[256 + BLOCK] = {0};
    uint32_t *slots = history + 256;

    /* Every sample above the last reference has the same slot, so the table may end there. It is
     * filled only as far as the samples reach. */
    const size_t references = channel->reference_count;
    const uint32_t top = references ? channel->reference[references - 1] : 0;
    const uint32_t cap = top < RANKSUM_SAMPLE_MAX ? top + 1 : top;
    uint32_t table[TABLE];
    memset(table, 0, 16 * sizeof *table); /* vector code loads these, filled or not */
    uint32_t filled = 0;
    int silent = 0; /* whether the window is empty, and zeros would leave it so */

    for (size_t first = 0; first < job->count; first += BLOCK) {
        const size_t count = job->count - first < BLOCK ? job->count - first : BLOCK;
        const uint64_t bits = widen(job, first, count, samples);
        if (job->is_signed && bits >> (8 * job->width - 1)) {
            return RANKSUM_BAD_READING;
        }
        /* Memory would otherwise stand idle while this block is worked on. */
        if (job->count - first >= 3 * BLOCK) {
            const char *ahead = (const char *)job->samples + (first + 2 * BLOCK) * job->width;
            for (size_t i = 0; i < BLOCK * job->width; i += CACHE_LINE) {
                PREFETCH(ahead + i);
            }
        }
        if (bits == 0 && silent) {
            memset(job->half_ranks + first, 0, count * sizeof *job->half_ranks);
            continue;
        }
        const uint32_t reach = bits < cap ? (uint32_t)bits : cap;
        for (; reach < TABLE && filled <= reach; filled++) {
            table[filled] = slot_of(channel, filled);
        }
        if (reach < TABLE) {
            for (size_t i = 0; bits > cap && i < count; i++) {
                samples[i] = samples[i] < cap ? samples[i] : cap;
            }
            look_up(table, reach, samples, count, slots);
        } else {
            search(channel, samples, slots);
        }
        add_windows(slots, channel->window, count, job->half_ranks + first);
        memcpy(slots - kept, slots + BLOCK - kept, kept * sizeof *slots);
        silent = channel->zeros == RANKSUM_DROP_ZEROS && greatest(slots - kept, kept) == 0;
    }
    return RANKSUM_OK;
}

static void look_up_portably(const uint32_t *RESTRICT table, uint32_t reach,
                             const uint32_t *RESTRICT samples, size_t count,
                             uint32_t *RESTRICT slots)
{
    (void)reach;
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (size_t k = 0; k < 4; k++) {
            slots[i + k] = table[samples[i + k]];
        }
    }
    for (; i < count; i++) {
        slots[i] = table[samples[i]];
    }
}

/* A binary search with no branches, on a whole block at each step so that the loads overlap. */
static void search_portably(const ranksum_channel *channel, const uint32_t *samples,
                            uint32_t *slots)
{
    const uint32_t *reference = channel->reference;
    const uint32_t dropping = channel->zeros == RANKSUM_DROP_ZEROS;
    uint32_t below[BLOCK] = {0};
    for (uint32_t span = channel->reference_count; span > 1; span -= span >> 1) {
        const uint32_t half = span >> 1;
        for (size_t i = 0; i < BLOCK; i++) {
            below[i] += half & (0u - (reference[below[i] + half] < samples[i]));
        }
    }
    for (size_t i = 0; i < BLOCK; i++) {
        const uint32_t place = below[i] + (reference[below[i]] < samples[i]);
        const int tied = place < channel->reference_count && reference[place] == samples[i];
        slots[i] = tied ? slot_of(channel, samples[i]) : RANKED + 2 * place;
        slots[i] &= 0u - (samples[i] >= dropping);
    }
}

#if HAS_AVX2
/* A table of 16 fits in two registers. */
__attribute__((target("avx2"))) static void look_up_avx2(const uint32_t *table, uint32_t reach,
                                                         const uint32_t *samples, size_t count,
                                                         uint32_t *slots)
{
    if (reach >= 16) {
        look_up_portably(table, reach, samples, count, slots);
        return;
    }
    const __m256i low = _mm256_loadu_si256((const void *)table);
    const __m256i high = _mm256_loadu_si256((const void *)(table + 8));
    for (size_t i = 0; i < BLOCK; i += 8) {
        const __m256i sample = _mm256_loadu_si256((const void *)(samples + i));
        const __m256i found = _mm256_blendv_epi8(_mm256_permutevar8x32_epi32(low, sample),
                                                 _mm256_permutevar8x32_epi32(high, sample),
                                                 _mm256_cmpgt_epi32(sample, _mm256_set1_epi32(7)));
        _mm256_storeu_si256((void *)(slots + i), found);
    }
}

/* Compares 32 samples with every reference. AVX2 compares signed numbers, so both are shifted. */
__attribute__((target("avx2"))) static void search_avx2(const ranksum_channel *channel,
                                                        const uint32_t *samples, uint32_t *slots)
{
    const __m256i shift = _mm256_set1_epi32(INT32_MIN);
    const __m256i dropping = _mm256_set1_epi32(-(channel->zeros == RANKSUM_DROP_ZEROS));
    const __m256i start = _mm256_set1_epi32((int)(RANKED + channel->reference_count));
    for (size_t i = 0; i < BLOCK; i += 32) {
        __m256i shifted[4], slot[4];
        for (size_t k = 0; k < 4; k++) {
            shifted[k] =
                _mm256_xor_si256(shift, _mm256_loadu_si256((const void *)(samples + i + 8 * k)));
            slot[k] = start;
        }
        /* From a score of 1 for each reference: 1 more if it is below, and 1 less if above. */
        for (size_t r = 0; r < channel->reference_count; r++) {
            const __m256i reference =
                _mm256_xor_si256(shift, _mm256_set1_epi32((int)channel->reference[r]));
            for (size_t k = 0; k < 4; k++) {
                slot[k] = _mm256_sub_epi32(slot[k], _mm256_cmpgt_epi32(shifted[k], reference));
                slot[k] = _mm256_add_epi32(slot[k], _mm256_cmpgt_epi32(reference, shifted[k]));
            }
        }
        for (size_t k = 0; k < 4; k++) {
            const __m256i dropped =
                _mm256_and_si256(dropping, _mm256_cmpeq_epi32(shifted[k], shift));
            _mm256_storeu_si256((void *)(slots + i + 8 * k), _mm256_andnot_si256(dropped, slot[k]));
        }
    }
}

__attribute__((target("avx2"))) static ranksum_status scan_avx2(const scan_job *job)
{
    return scan_blocks(job, look_up_avx2, search_avx2);
}
#endif

#endif
