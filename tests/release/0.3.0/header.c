/* Builds only while ranksum.h keeps each declaration of this release. Written by record.py. */
#include "ranksum.h"

#define KEPT(fact) _Static_assert(fact, #fact)
#define HAS_TYPE(value, type) _Generic((value), type: 1, default: 0)
#define KEPT_VALUE(name, value) KEPT((name) == (value) && HAS_TYPE(name, __typeof__(value)))
#define KEPT_FIELD(name, field)                                                \
    KEPT(offsetof(name, field) == offsetof(struct released_##name, field) &&   \
         HAS_TYPE(&((name *)0)->field, __typeof__(&((struct released_##name *)0)->field)))

KEPT(RANKSUM_VERSION >= 300u);
KEPT_VALUE(RANKSUM_DEFAULT_WINDOW, 5u);
KEPT_VALUE(RANKSUM_DEFAULT_REFERENCE, 50u);
KEPT_VALUE(RANKSUM_POOL_MAX, 250u);
KEPT_VALUE(RANKSUM_READING_MAX, UINT64_C(0xFFFFFFFFFFFF));
KEPT_VALUE(RANKSUM_MISSING, UINT64_C(0xFFFFFFFFFFFFFFFF));
KEPT_VALUE(RANKSUM_SAMPLE_MAX, UINT32_C(0xFFFFFFFF));
KEPT_VALUE(RANKSUM_CHANNEL_WORDS(1), (3u + (1)));
KEPT_VALUE(RANKSUM_CHANNEL_WORDS(250), (3u + (250)));
KEPT_VALUE(RANKSUM_STATE_BYTES(1), (20u + 2u * (1)));
KEPT_VALUE(RANKSUM_STATE_BYTES(250), (20u + 2u * (250)));

KEPT(sizeof(ranksum_status) == sizeof(int));
KEPT_VALUE(RANKSUM_OK, 0);
KEPT_VALUE(RANKSUM_BAD_ARGUMENT, 1);
KEPT_VALUE(RANKSUM_BAD_SIZE, 2);
KEPT_VALUE(RANKSUM_BAD_OPTION, 3);
KEPT_VALUE(RANKSUM_BAD_ATTRIBUTE, 4);
KEPT_VALUE(RANKSUM_BAD_REFERENCE, 5);
KEPT_VALUE(RANKSUM_BAD_READING, 6);
KEPT_VALUE(RANKSUM_NO_ROOM, 7);
KEPT_VALUE(RANKSUM_BAD_STATE, 8);
KEPT_VALUE(RANKSUM_OTHER_CONFIG, 9);

KEPT(sizeof(ranksum_transform) == sizeof(int));
KEPT_VALUE(RANKSUM_INCREMENT, 0);
KEPT_VALUE(RANKSUM_LEVEL, 1);
KEPT_VALUE(RANKSUM_GROWING, 2);

KEPT(sizeof(ranksum_zeros) == sizeof(int));
KEPT_VALUE(RANKSUM_DROP_ZEROS, 0);
KEPT_VALUE(RANKSUM_KEEP_ZEROS, 1);

KEPT(sizeof(ranksum_rule) == sizeof(int));
KEPT_VALUE(RANKSUM_SUM, 0);
KEPT_VALUE(RANKSUM_ANY, 1);

struct released_ranksum_channel {
    const uint32_t *reference;
    uint32_t limit;
    uint8_t reference_count;
    uint8_t window;
    uint8_t attribute;
    uint8_t transform;
    uint8_t zeros;
    uint8_t weight;
};
KEPT_FIELD(ranksum_channel, reference);
KEPT_FIELD(ranksum_channel, limit);
KEPT_FIELD(ranksum_channel, reference_count);
KEPT_FIELD(ranksum_channel, window);
KEPT_FIELD(ranksum_channel, attribute);
KEPT_FIELD(ranksum_channel, transform);
KEPT_FIELD(ranksum_channel, zeros);
KEPT_FIELD(ranksum_channel, weight);

struct released_ranksum_config {
    const ranksum_channel *channels;
    uint32_t limit;
    uint32_t tag;
    uint8_t channel_count;
    uint8_t attribute_count;
    uint8_t rule;
};
KEPT_FIELD(ranksum_config, channels);
KEPT_FIELD(ranksum_config, limit);
KEPT_FIELD(ranksum_config, tag);
KEPT_FIELD(ranksum_config, channel_count);
KEPT_FIELD(ranksum_config, attribute_count);
KEPT_FIELD(ranksum_config, rule);

struct released_ranksum_monitor {
    const ranksum_config *config;
    uint16_t *memory;
    uint32_t statistic;
    uint32_t sequence;
    uint16_t words;
    uint8_t warning;
    uint8_t stored[2];
    uint32_t digest;
    uint32_t fingerprint;
};
KEPT_FIELD(ranksum_monitor, config);
KEPT_FIELD(ranksum_monitor, memory);
KEPT_FIELD(ranksum_monitor, statistic);
KEPT_FIELD(ranksum_monitor, sequence);
KEPT_FIELD(ranksum_monitor, words);
KEPT_FIELD(ranksum_monitor, warning);
KEPT_FIELD(ranksum_monitor, stored);
KEPT_FIELD(ranksum_monitor, digest);
KEPT_FIELD(ranksum_monitor, fingerprint);

ranksum_status (*kept_ranksum_sort)(uint32_t *values, size_t count) = ranksum_sort;
KEPT(HAS_TYPE(&ranksum_sort, __typeof__(kept_ranksum_sort)));
ranksum_status (*kept_ranksum_rank)(const uint32_t *sorted, size_t count, uint16_t *half_ranks) = ranksum_rank;
KEPT(HAS_TYPE(&ranksum_rank, __typeof__(kept_ranksum_rank)));
ranksum_status (*kept_ranksum_rank_sum)(const uint32_t *warning, size_t warning_count, const uint32_t *reference, size_t reference_count, uint8_t zeros, uint32_t *pool, uint16_t *half_ranks) = ranksum_rank_sum;
KEPT(HAS_TYPE(&ranksum_rank_sum, __typeof__(kept_ranksum_rank_sum)));
ranksum_status (*kept_ranksum_monitor_init)(ranksum_monitor *monitor, const ranksum_config *config, uint16_t *memory, size_t words) = ranksum_monitor_init;
KEPT(HAS_TYPE(&ranksum_monitor_init, __typeof__(kept_ranksum_monitor_init)));
ranksum_status (*kept_ranksum_monitor_update)(ranksum_monitor *monitor, const uint64_t *readings, size_t count) = ranksum_monitor_update;
KEPT(HAS_TYPE(&ranksum_monitor_update, __typeof__(kept_ranksum_monitor_update)));
ranksum_status (*kept_ranksum_monitor_contributions)(const ranksum_monitor *monitor, uint32_t *contributions, size_t count) = ranksum_monitor_contributions;
KEPT(HAS_TYPE(&ranksum_monitor_contributions, __typeof__(kept_ranksum_monitor_contributions)));
ranksum_status (*kept_ranksum_monitor_clear)(ranksum_monitor *monitor) = ranksum_monitor_clear;
KEPT(HAS_TYPE(&ranksum_monitor_clear, __typeof__(kept_ranksum_monitor_clear)));
ranksum_status (*kept_ranksum_monitor_save)(ranksum_monitor *monitor, uint8_t *state, size_t size) = ranksum_monitor_save;
KEPT(HAS_TYPE(&ranksum_monitor_save, __typeof__(kept_ranksum_monitor_save)));
ranksum_status (*kept_ranksum_monitor_load)(ranksum_monitor *monitor, const uint8_t *first, const uint8_t *second, size_t size) = ranksum_monitor_load;
KEPT(HAS_TYPE(&ranksum_monitor_load, __typeof__(kept_ranksum_monitor_load)));
ranksum_status (*kept_ranksum_monitor_resume)(ranksum_monitor *monitor, const uint8_t *first, const uint8_t *second, size_t size) = ranksum_monitor_resume;
KEPT(HAS_TYPE(&ranksum_monitor_resume, __typeof__(kept_ranksum_monitor_resume)));
ranksum_status (*kept_ranksum_monitor_save_changes)(ranksum_monitor *monitor, uint8_t *state, size_t size, size_t *length) = ranksum_monitor_save_changes;
KEPT(HAS_TYPE(&ranksum_monitor_save_changes, __typeof__(kept_ranksum_monitor_save_changes)));

int main(void)
{
    return 0;
}
