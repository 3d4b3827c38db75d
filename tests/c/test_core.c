/* Tests of the C alone, for the sanitizers and for branch coverage. Buffers are
 * exactly as large as the header asks, so that one step past an end is caught. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/ranksum_batch.h"
#include "ranksum.h"

static unsigned long passed;
static unsigned long failed;

static void check(int holds, const char *claim, int line)
{
    if (holds) {
        passed++;
    } else {
        failed++;
        printf("line %d: %s\n", line, claim);
    }
}

#define CHECK(claim) check((claim), #claim, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static uint32_t draw(uint32_t below)
{
    static uint64_t state = 2002;
    state = state * UINT64_C(6364136223846793005) + 1;
    return (uint32_t)(state >> 33) % below;
}

static const uint32_t small_reference[] = {1, 2, 4};
static const ranksum_channel usual_channel = {
    .reference = small_reference, .reference_count = 3, .window = 5, .weight = 1};

static ranksum_config config_of(const ranksum_channel *channel)
{
    const ranksum_config config = {
        .channels = channel, .limit = 8, .channel_count = 1, .attribute_count = 1};
    return config;
}

static ranksum_status feed(ranksum_monitor *monitor, uint64_t reading)
{
    return ranksum_monitor_update(monitor, &reading, 1);
}

/* Hughes et al. 2002, Table II. */
static void test_the_papers_example(void)
{
    const uint32_t reference[] = {1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 4};
    const uint32_t warning[] = {1, 2, 2, 3, 5, 7};
    uint32_t pool[18];
    uint16_t ranks[18];
    uint16_t sum = 0;
    CHECK(ranksum_rank_sum(warning, 6, reference, 12, RANKSUM_DROP_ZEROS, pool, &sum) == 0);
    CHECK(sum == 2 * 79);
    CHECK(ranksum_rank(pool, 18, ranks) == RANKSUM_OK);
    CHECK(ranks[0] == 2 * 5 && ranks[9] == 2 * 12 && ranks[14] == 2 * 15 && ranks[17] == 2 * 18);
}

static void test_bad_arguments_to_the_sorting_path(void)
{
    uint32_t values[2] = {2, 1};
    uint32_t pool[4];
    uint16_t out[2] = {7, 7};
    CHECK(ranksum_sort(NULL, 0) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_sort(values, 251) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank(NULL, 1, out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank(values, 1, NULL) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank(values, 2, out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank(values, 251, out) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank_sum(NULL, 1, values, 1, 0, pool, out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank_sum(values, 1, NULL, 1, 0, pool, out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank_sum(values, 1, values, 1, 0, NULL, out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank_sum(values, 1, values, 1, 0, pool, NULL) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank_sum(values, 251, values, 0, 0, pool, out) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank_sum(values, 2, values, SIZE_MAX, 0, pool, out) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank_sum(values, 1, values, 1, 2, pool, out) == RANKSUM_BAD_OPTION);
    CHECK(out[0] == 7 && values[0] == 2);
    CHECK(ranksum_rank_sum(NULL, 0, NULL, 0, 0, pool, out) == RANKSUM_OK && out[0] == 0);
}

static ranksum_status status_of(ranksum_config config)
{
    uint16_t memory[RANKSUM_CHANNEL_WORDS(5)];
    ranksum_monitor monitor;
    const ranksum_status status = ranksum_monitor_init(&monitor, &config, memory, COUNT(memory));
    CHECK((feed(&monitor, 0) == RANKSUM_OK) == (status == RANKSUM_OK));
    return status;
}

#define CHECK_CHANNEL(change, status)                                                              \
    do {                                                                                           \
        ranksum_channel channel = usual_channel;                                                   \
        ranksum_config config = config_of(&channel);                                               \
        change;                                                                                    \
        CHECK(status_of(config) == (status));                                                      \
    } while (0)

static void test_bad_configs(void)
{
    static const uint32_t unsorted[] = {1, 4, 2};
    static const uint32_t with_zero[] = {0, 1, 2};
    CHECK_CHANNEL(config.channels = NULL, RANKSUM_BAD_ARGUMENT);
    CHECK_CHANNEL(config.channel_count = 0, RANKSUM_BAD_SIZE);
    CHECK_CHANNEL(config.rule = 2, RANKSUM_BAD_OPTION);
    CHECK_CHANNEL(config.attribute_count = 0, RANKSUM_BAD_ATTRIBUTE);
    CHECK_CHANNEL(channel.attribute = 1, RANKSUM_BAD_ATTRIBUTE);
    CHECK_CHANNEL(channel.window = 0, RANKSUM_BAD_SIZE);
    CHECK_CHANNEL(channel.window = 248, RANKSUM_BAD_SIZE);
    CHECK_CHANNEL(channel.window = 6, RANKSUM_NO_ROOM);
    CHECK_CHANNEL(channel.transform = 3, RANKSUM_BAD_OPTION);
    CHECK_CHANNEL(channel.zeros = 2, RANKSUM_BAD_OPTION);
    CHECK_CHANNEL(channel.reference = NULL, RANKSUM_BAD_REFERENCE);
    CHECK_CHANNEL(channel.reference = unsorted, RANKSUM_BAD_REFERENCE);
    CHECK_CHANNEL(channel.reference = with_zero, RANKSUM_BAD_REFERENCE);
    CHECK_CHANNEL((channel.reference = with_zero, channel.zeros = 1), RANKSUM_OK);
    CHECK_CHANNEL((channel.reference = NULL, channel.reference_count = 0), RANKSUM_OK);
}

static void test_bad_arguments_to_the_monitor(void)
{
    const ranksum_config config = config_of(&usual_channel);
    uint16_t memory[RANKSUM_CHANNEL_WORDS(5)];
    uint16_t before[COUNT(memory)];
    ranksum_monitor monitor;
    const uint64_t readings[2] = {0, 0};
    uint32_t part;
    CHECK(ranksum_monitor_init(NULL, &config, memory, 8) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_init(&monitor, NULL, memory, 8) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_init(&monitor, &config, NULL, 8) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_clear(&monitor) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_contributions(&monitor, &part, 1) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_init(&monitor, &config, memory, 8) == RANKSUM_OK);
    memcpy(before, memory, sizeof memory);
    CHECK(feed(NULL, 0) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_update(&monitor, NULL, 1) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_update(&monitor, readings, 2) == RANKSUM_BAD_ARGUMENT);
    CHECK(feed(&monitor, RANKSUM_READING_MAX + 1) == RANKSUM_BAD_READING);
    CHECK(feed(&monitor, RANKSUM_MISSING - 1) == RANKSUM_BAD_READING);
    CHECK(ranksum_monitor_contributions(NULL, &part, 1) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_contributions(&monitor, NULL, 1) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_contributions(&monitor, &part, 2) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_clear(NULL) == RANKSUM_BAD_ARGUMENT);
    CHECK(memcmp(before, memory, sizeof memory) == 0);
}

static void test_the_latch(uint8_t rule)
{
    ranksum_channel channel = usual_channel;
    ranksum_config config = config_of(&channel);
    uint16_t memory[RANKSUM_CHANNEL_WORDS(5)];
    ranksum_monitor monitor;
    config.rule = rule;
    channel.limit = rule == RANKSUM_ANY ? 8 : 0;
    config.limit = rule == RANKSUM_SUM ? 8 : 0;
    CHECK(ranksum_monitor_init(&monitor, &config, memory, COUNT(memory)) == RANKSUM_OK);
    CHECK(feed(&monitor, 100) == RANKSUM_OK && monitor.statistic == 0);
    CHECK(feed(&monitor, 109) == RANKSUM_OK && monitor.statistic == 8 && !monitor.warning);
    CHECK(feed(&monitor, 110) == RANKSUM_OK && monitor.statistic == 13 && monitor.warning);
    for (int i = 0; i < 5; i++) {
        CHECK(feed(&monitor, 110) == RANKSUM_OK && monitor.warning);
    }
    CHECK(monitor.statistic == 0);
    CHECK(ranksum_monitor_clear(&monitor) == RANKSUM_OK && !monitor.warning);
}

/* The greatest statistic there is: 255 channels of weight 255, windows of 250. */
static void test_nothing_overflows(void)
{
    static ranksum_channel channels[255];
    static uint16_t memory[255 * RANKSUM_CHANNEL_WORDS(250)];
    ranksum_config config = config_of(channels);
    ranksum_monitor monitor;
    config.channel_count = 255;
    for (size_t i = 0; i < COUNT(channels); i++) {
        channels[i].window = 250;
        channels[i].weight = 255;
        channels[i].transform = RANKSUM_LEVEL;
    }
    CHECK(ranksum_monitor_init(&monitor, &config, memory, COUNT(memory)) == RANKSUM_OK);
    for (int i = 0; i < 251; i++) {
        CHECK(feed(&monitor, RANKSUM_READING_MAX) == RANKSUM_OK);
    }
    CHECK(monitor.statistic == UINT32_C(255) * 255 * 250 * 251);
    ranksum_empty_windows(&config, memory);
    CHECK(memory[COUNT(memory) - 1] == 0);
}

enum {
    STEPS = 300
};

static void test_three_paths_agree(void)
{
    const uint8_t m = (uint8_t)(1 + draw(draw(2) ? 6 : 250));
    const uint8_t n = (uint8_t)draw(251u - m);
    const uint8_t zeros = (uint8_t)draw(2);
    const uint32_t spread = draw(2) ? 4 : 1000;
    uint32_t *reference = malloc(n * sizeof *reference + !n);
    uint32_t *pool = malloc((size_t)(m + n) * sizeof *pool);
    uint16_t *memory = malloc(RANKSUM_CHANNEL_WORDS(m) * sizeof *memory);
    for (size_t i = 0; i < n; i++) {
        reference[i] = draw(spread) + (zeros == RANKSUM_DROP_ZEROS);
    }
    CHECK(ranksum_sort(reference, n) == RANKSUM_OK);
    const ranksum_channel channel = {reference, 0, n, m, 0, (uint8_t)draw(3), zeros, 3};
    const ranksum_config config = config_of(&channel);
    ranksum_monitor monitor;
    CHECK(ranksum_monitor_init(&monitor, &config, memory, RANKSUM_CHANNEL_WORDS(m)) == 0);

    int64_t readings[STEPS];
    int64_t samples[STEPS];
    uint32_t scanned[STEPS];
    const int64_t starts[] = {0, 0, STEPS};
    for (size_t i = 0; i < STEPS; i++) {
        readings[i] = draw(9) ? (int64_t)draw(spread) << (draw(9) ? 0 : 38) : -1;
    }
    CHECK(ranksum_batch_samples(channel.transform, readings, starts, 2, samples) == RANKSUM_OK);
    const int64_t *const columns[] = {readings};
    CHECK(ranksum_batch_statistic(&channel, 1, columns, starts, 2, scanned) == RANKSUM_OK);

    uint32_t history[STEPS];
    size_t seen = 0;
    for (size_t i = 0; i < STEPS; i++) {
        if (samples[i] >= 0) {
            history[seen++] = (uint32_t)samples[i];
        }
        const size_t held = seen < m ? seen : m;
        uint16_t sorted = 0;
        uint32_t part = 0;
        CHECK(ranksum_rank_sum(history + seen - held, held, reference, n, zeros, pool, &sorted) ==
              RANKSUM_OK);
        CHECK(feed(&monitor, (uint64_t)readings[i]) == RANKSUM_OK);
        CHECK(ranksum_monitor_contributions(&monitor, &part, 1) == RANKSUM_OK);
        CHECK(scanned[i] == 3u * sorted && monitor.statistic == 3u * sorted && part == 3u * sorted);
    }
    free(reference);
    free(pool);
    free(memory);
}

/* As the store uses the core: on windows that it emptied, with no references but their steps. */
static void test_steps_score_as_references_do(void)
{
    static const uint32_t references[2][4] = {{1, 2, 2, 65537}, {0, 0, 3, 5}};
    static const uint16_t step_arrays[2][4] = {{1, 1, 0, 65535}, {0, 0, 3, 2}};
    static const uint16_t *const steps[2] = {step_arrays[0], step_arrays[1]};
    static const uint64_t counts[] = {7, 0, 1,     2,     3,         4, RANKSUM_MISSING,
                                      5, 6, 65536, 65537, UINT32_MAX};
    const ranksum_channel channels[2] = {
        {references[0], 0, 4, 2, 0, RANKSUM_LEVEL, RANKSUM_DROP_ZEROS, 1},
        {references[1], 0, 4, 3, 0, RANKSUM_INCREMENT, RANKSUM_KEEP_ZEROS, 3},
    };
    ranksum_channel bare_channels[2] = {channels[0], channels[1]};
    bare_channels[0].reference = NULL;
    bare_channels[1].reference = NULL;
    const ranksum_config config = {channels, 85, 0, 2, 1, RANKSUM_SUM};
    const ranksum_config bare = {bare_channels, 85, 0, 2, 1, RANKSUM_SUM};
    uint16_t memory[RANKSUM_CHANNEL_WORDS(2) + RANKSUM_CHANNEL_WORDS(3)];
    uint16_t windows[COUNT(memory)];
    ranksum_monitor usual;
    ranksum_monitor attached;
    memset(windows, 1, sizeof windows);
    memset(&attached, 1, sizeof attached);
    CHECK(ranksum_monitor_init(&usual, &config, memory, COUNT(memory)) == RANKSUM_OK);
    ranksum_empty_windows(&bare, windows);
    CHECK(memcmp(memory, windows, sizeof memory) == 0);
    ranksum_monitor_attach(&attached, &bare, windows);
    CHECK(ranksum_monitor_update_by_steps(&attached, NULL, counts, 1) == RANKSUM_BAD_ARGUMENT);
    for (size_t i = 0; i < COUNT(counts); i++) {
        CHECK(feed(&usual, counts[i]) == RANKSUM_OK);
        CHECK(ranksum_monitor_update_by_steps(&attached, steps, &counts[i], 1) == RANKSUM_OK);
        CHECK(attached.statistic == usual.statistic && attached.warning == usual.warning);
        CHECK(memcmp(memory, windows, sizeof memory) == 0);
    }
    CHECK(attached.warning == 1);
}

/* Sizes round the ends of the kernel's blocks, in memory of just that size. */
static void test_a_scan_matches_a_monitor(size_t count, uint8_t window, uint32_t spread)
{
    const uint32_t reference[] = {1, 2, 2, spread};
    const ranksum_channel channel = {.reference = reference,
                                     .reference_count = 4,
                                     .window = window,
                                     .transform = RANKSUM_LEVEL,
                                     .weight = 1};
    const ranksum_config config = config_of(&channel);
    uint16_t memory[RANKSUM_CHANNEL_WORDS(RANKSUM_POOL_MAX)];
    uint32_t *samples = malloc(count * sizeof *samples);
    int32_t *scanned = malloc(count * sizeof *scanned);
    for (int portable = 0; portable < 2; portable++) {
        ranksum_monitor monitor;
        CHECK(ranksum_monitor_init(&monitor, &config, memory, COUNT(memory)) == RANKSUM_OK);
        for (size_t i = 0; i < count; i++) {
            samples[i] = draw(draw(2) ? 4 : 2 * spread);
        }
        CHECK(ranksum_batch_scan(&channel, samples, 4, 0, count, portable, scanned) == RANKSUM_OK);
        for (size_t i = 0; i < count; i++) {
            CHECK(feed(&monitor, samples[i]) == RANKSUM_OK);
            CHECK(monitor.statistic == (uint32_t)scanned[i]);
        }
    }
    free(samples);
    free(scanned);
}

static void test_bad_arguments_to_the_batch_kernel(void)
{
    const int64_t readings[] = {1, INT64_C(1) << 48};
    const int64_t whole[] = {0, 2};
    const int64_t backwards[] = {0, 2, 1};
    int64_t samples[2];
    const int64_t *const columns[] = {readings};
    const ranksum_channel *channel = &usual_channel;
    uint32_t out[2];
    CHECK(ranksum_batch_statistic(NULL, 1, columns, whole, 1, out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_batch_statistic(channel, 1, columns, backwards, 2, out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_batch_statistic(channel, 1, columns, whole, 1, out) == RANKSUM_BAD_READING);
    CHECK(ranksum_batch_samples(0, readings, whole, 1, samples) == RANKSUM_BAD_READING);
    CHECK(ranksum_batch_samples(3, readings, whole, 1, samples) == RANKSUM_BAD_OPTION);
}

enum {
    WORDS = RANKSUM_CHANNEL_WORDS(5),
    BYTES = RANKSUM_STATE_BYTES(WORDS)
};

static void test_every_reading_is_checked(void)
{
    ranksum_config config = config_of(&usual_channel);
    const uint64_t readings[2] = {RANKSUM_READING_MAX + 1, 0};
    uint16_t memory[WORDS];
    ranksum_monitor monitor;
    config.attribute_count = 2;
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_update(&monitor, readings, 2) == RANKSUM_BAD_READING);
}

static void test_saved_state(void)
{
    const ranksum_config config = config_of(&usual_channel);
    ranksum_config other = config;
    uint16_t memory[WORDS];
    uint8_t older[BYTES];
    uint8_t newer[BYTES];
    uint8_t foreign[BYTES];
    const uint8_t blank[BYTES] = {0};
    ranksum_monitor monitor;
    other.tag = 1;
    CHECK(ranksum_monitor_init(&monitor, &other, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_save(&monitor, foreign, BYTES) == RANKSUM_OK);
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    CHECK(feed(&monitor, 0) == RANKSUM_OK && ranksum_monitor_save(&monitor, older, BYTES) == 0);
    CHECK(feed(&monitor, 9) == RANKSUM_OK && ranksum_monitor_save(&monitor, newer, BYTES) == 0);

    CHECK(ranksum_monitor_save(NULL, older, BYTES) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_save(&monitor, NULL, BYTES) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_save(&monitor, older, BYTES - 1) == RANKSUM_NO_ROOM);
    CHECK(ranksum_monitor_load(NULL, older, NULL, BYTES) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_load(&monitor, NULL, older, BYTES) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_load(&monitor, older, NULL, BYTES - 1) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_load(&monitor, blank, blank, BYTES) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_load(&monitor, foreign, blank, BYTES) == RANKSUM_OTHER_CONFIG);
    CHECK(ranksum_monitor_load(&monitor, blank, foreign, BYTES) == RANKSUM_OTHER_CONFIG);
    CHECK(monitor.sequence == 2 && monitor.statistic == 8);

    CHECK(ranksum_monitor_load(&monitor, older, NULL, BYTES) == 0 && monitor.statistic == 0);
    CHECK(ranksum_monitor_load(&monitor, older, newer, BYTES) == 0 && monitor.statistic == 8);
    CHECK(ranksum_monitor_load(&monitor, foreign, older, BYTES) == 0 && monitor.sequence == 1);
    CHECK(ranksum_monitor_load(&monitor, newer, older, BYTES) == 0 && monitor.sequence == 2);
    newer[BYTES - 5] ^= 1;
    CHECK(ranksum_monitor_load(&monitor, newer, older, BYTES) == 0 && monitor.sequence == 1);
}

/* Returns how many slots it wrote. */
static int store(ranksum_monitor *monitor, uint8_t slots[2][BYTES])
{
    uint8_t state[BYTES];
    size_t length = 0;
    int writes = 0;
    while (ranksum_monitor_save_changes(monitor, state, BYTES, &length) == 0 && length > 0) {
        memcpy(slots[monitor->sequence & 1u], state, length);
        writes++;
    }
    return writes;
}

static void test_only_changes_are_saved(void)
{
    const ranksum_config config = config_of(&usual_channel);
    uint16_t memory[WORDS];
    uint8_t slots[2][BYTES];
    size_t length = 1;
    ranksum_monitor monitor;
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_save_changes(NULL, slots[0], BYTES, &length) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_save_changes(&monitor, NULL, BYTES, &length) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_save_changes(&monitor, slots[0], BYTES, NULL) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_save_changes(&monitor, slots[0], BYTES - 1, &length) == RANKSUM_NO_ROOM);
    CHECK(length == 1 && monitor.sequence == 0);

    CHECK(feed(&monitor, 0) == RANKSUM_OK && store(&monitor, slots) == 2);
    CHECK(feed(&monitor, 0) == RANKSUM_OK && store(&monitor, slots) == 0);
    CHECK(ranksum_monitor_save_changes(&monitor, NULL, BYTES, &length) == RANKSUM_BAD_ARGUMENT);
    CHECK(feed(&monitor, 9) == RANKSUM_OK && store(&monitor, slots) == 1);
    CHECK(feed(&monitor, 18) == RANKSUM_OK && monitor.warning && store(&monitor, slots) == 2);
    CHECK(ranksum_monitor_clear(&monitor) == RANKSUM_OK && store(&monitor, slots) == 2);

    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_resume(&monitor, slots[0], slots[1], BYTES) == RANKSUM_OK);
    CHECK(monitor.sequence == 7 && store(&monitor, slots) == 0);
    CHECK(ranksum_monitor_resume(&monitor, slots[1], slots[0], BYTES) == RANKSUM_OK);
    CHECK(monitor.sequence == 7 && store(&monitor, slots) == 0);
    CHECK(ranksum_monitor_resume(&monitor, NULL, slots[1], BYTES) == RANKSUM_OK);
    CHECK(store(&monitor, slots) == 1);
}

/* Firmware that called `save` may have left either order, and a change in the newer slot alone. */
static void test_a_change_reaches_both_slots_in_either_order(void)
{
    const ranksum_config config = config_of(&usual_channel);
    for (unsigned variant = 0; variant < 8u; variant++) {
        const unsigned newer = variant & 1u;
        const unsigned newer_parity = variant >> 1 & 1u;
        const uint8_t warning = (uint8_t)(variant >> 2);
        uint16_t memory[WORDS];
        uint8_t slots[2][BYTES];
        ranksum_monitor monitor;
        CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
        monitor.sequence = newer_parity;
        monitor.warning = !warning;
        CHECK(ranksum_monitor_save(&monitor, slots[newer ^ 1u], BYTES) == RANKSUM_OK);
        monitor.warning = warning;
        CHECK(ranksum_monitor_save(&monitor, slots[newer], BYTES) == RANKSUM_OK);

        CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
        CHECK(ranksum_monitor_resume(&monitor, slots[0], slots[1], BYTES) == RANKSUM_OK);
        CHECK(store(&monitor, slots) == (newer == newer_parity ? 1 : 2));
        CHECK(slots[0][3] == warning && slots[1][3] == warning);
    }
}

static void test_damaged_ram_is_not_saved(void)
{
    const ranksum_config config = config_of(&usual_channel);
    uint16_t memory[WORDS];
    uint8_t state[BYTES];
    ranksum_monitor monitor;
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    monitor.warning = 0x80;
    CHECK(ranksum_monitor_save(&monitor, state, BYTES) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_load(&monitor, state, NULL, BYTES) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_resume(&monitor, state, NULL, BYTES) == RANKSUM_BAD_STATE);
    monitor.warning = 0;
    memory[WORDS - 1] = 0x4000;
    CHECK(ranksum_monitor_save(&monitor, state, BYTES) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_resume(&monitor, state, NULL, BYTES) == RANKSUM_BAD_STATE);
    CHECK(monitor.sequence == 0);
}

static void test_a_warning_outlives_its_config(void)
{
    ranksum_channel narrow = usual_channel;
    narrow.window = 2;
    const ranksum_config before = config_of(&usual_channel);
    const ranksum_config after = config_of(&narrow);
    uint16_t memory[WORDS];
    uint8_t slots[2][BYTES];
    uint8_t torn[BYTES] = {'R', 'S', 1};
    const uint8_t blank[BYTES] = {0};
    ranksum_monitor monitor;
    CHECK(ranksum_monitor_init(&monitor, &before, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_load(&monitor, torn, blank, BYTES) == RANKSUM_BAD_STATE);
    CHECK(feed(&monitor, 0) == 0 && feed(&monitor, 9) == 0 && feed(&monitor, 18) == 0);
    CHECK(store(&monitor, slots) == 2);

    CHECK(ranksum_monitor_init(&monitor, &after, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_resume(NULL, slots[0], slots[1], BYTES) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_resume(&monitor, NULL, blank, BYTES) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_resume(&monitor, torn, NULL, BYTES) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_resume(&monitor, slots[0], slots[1], BYTES - 1) == RANKSUM_BAD_STATE);
    CHECK(ranksum_monitor_resume(&monitor, slots[0], slots[1], 4) == RANKSUM_BAD_STATE);
    CHECK(!monitor.warning);
    CHECK(ranksum_monitor_resume(&monitor, slots[0], slots[1], BYTES) == RANKSUM_OK);
    CHECK(monitor.warning && monitor.statistic == 0 && monitor.sequence == 2);
    CHECK(store(&monitor, slots) == 2);
}

/* Sizes that are right in their low 8 bits. The protocol cannot send them all. */
static void test_large_counts(void)
{
    const ranksum_config config = config_of(&usual_channel);
    uint16_t memory[WORDS];
    ranksum_monitor monitor;
    const uint64_t reading = 0;
    uint32_t value = 1;
    uint32_t pool[2];
    uint16_t out;
    CHECK(ranksum_sort(&value, 257) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank(&value, 257, &out) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank_sum(&value, 257, &value, 1, 0, pool, &out) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank_sum(&value, 1, &value, 257, 0, pool, &out) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_update(&monitor, &reading, 257) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_contributions(&monitor, &value, 257) == RANKSUM_BAD_ARGUMENT);
}

static void test_only_all_ones_is_missing(void)
{
    const ranksum_config config = config_of(&usual_channel);
    uint16_t memory[WORDS];
    ranksum_monitor monitor;
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    for (unsigned bit = 0; bit < 64; bit++) {
        const uint64_t alone = UINT64_C(1) << bit;
        CHECK(feed(&monitor, ~alone) == RANKSUM_BAD_READING);
        CHECK(feed(&monitor, alone) == (bit < 48 ? RANKSUM_OK : RANKSUM_BAD_READING));
    }
}

static void test_a_null_pointer_and_another_fault(void)
{
    ranksum_channel channel = usual_channel;
    ranksum_config config = config_of(&channel);
    uint16_t memory[WORDS];
    ranksum_monitor monitor;
    uint32_t value = 1;
    uint16_t out;
    CHECK(ranksum_sort(NULL, 251) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_rank(NULL, 251, &out) == RANKSUM_BAD_SIZE);
    CHECK(ranksum_rank_sum(&value, 251, &value, 0, 0, NULL, &out) == RANKSUM_BAD_ARGUMENT);
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_save(&monitor, NULL, 0) == RANKSUM_BAD_ARGUMENT);
    channel.reference = NULL;
    channel.reference_count = 1;
    CHECK(status_of(config) == RANKSUM_BAD_REFERENCE);
    config.channel_count = 0;
    CHECK(ranksum_monitor_init(&monitor, &config, NULL, WORDS) == RANKSUM_BAD_ARGUMENT);
}

/* Each slot is the end of its buffer, so a read past it is caught. */
static void test_no_byte_past_a_slot_is_read(void)
{
    const ranksum_config config = config_of(&usual_channel);
    uint16_t memory[WORDS];
    uint8_t state[BYTES];
    ranksum_monitor monitor;
    CHECK(ranksum_monitor_init(&monitor, &config, memory, WORDS) == RANKSUM_OK);
    CHECK(ranksum_monitor_save(&monitor, state, BYTES) == RANKSUM_OK);
    state[8] ^= 1; /* in the fingerprint */
    for (size_t size = 1; size <= BYTES; size++) {
        uint8_t *slot = memcpy(malloc(size), state, size);
        CHECK(ranksum_monitor_resume(&monitor, slot, slot, size) == RANKSUM_BAD_STATE);
        free(slot);
    }
}

static void test_at_random(void)
{
    for (int i = 0; i < 100; i++) {
        test_three_paths_agree();
    }
    const uint8_t windows[] = {1, 5, 12, 246};
    for (size_t i = 0; i < 12; i++) {
        test_a_scan_matches_a_monitor(1023 + i % 3, windows[i % 4], 9);
        test_a_scan_matches_a_monitor(1023 + i % 3, windows[i % 4], 4094 + (uint32_t)i / 4);
    }
}

/* With --quick, it leaves out the random tests, which take most of the time. */
int main(int count, char **words)
{
    test_the_papers_example();
    test_bad_arguments_to_the_sorting_path();
    test_bad_configs();
    test_bad_arguments_to_the_monitor();
    test_the_latch(RANKSUM_SUM);
    test_the_latch(RANKSUM_ANY);
    test_nothing_overflows();
    test_every_reading_is_checked();
    test_steps_score_as_references_do();
    test_saved_state();
    test_only_changes_are_saved();
    test_a_change_reaches_both_slots_in_either_order();
    test_damaged_ram_is_not_saved();
    test_a_warning_outlives_its_config();
    test_large_counts();
    test_only_all_ones_is_missing();
    test_a_null_pointer_and_another_fault();
    test_no_byte_past_a_slot_is_read();
    if (count < 2 || strcmp(words[1], "--quick") != 0) {
        test_at_random();
    }
    test_bad_arguments_to_the_batch_kernel();
    printf("%lu checks held and %lu did not\n", passed, failed);
    return failed != 0;
}
