/* Stands in for ranksum_config.h in the searches. Windows of one reading keep the states few.
 *
 * Attribute 0 warns whenever it is HIGH. Attribute 1 is a counter that grows by 1 a day, and warns
 * if two days' growth is taken for one day's. */
#define RANKSUM_CONFIG_H

#include "ranksum.h"

#define HIGH 9u
#define RANKSUM_CONFIG_INTERVAL_SECONDS 86400ul
#define RANKSUM_CONFIG_ATTRIBUTES 2u
#define RANKSUM_CONFIG_WORDS (3u * RANKSUM_CHANNEL_WORDS(1u))
#define RANKSUM_CONFIG_STATE_BYTES RANKSUM_STATE_BYTES(RANKSUM_CONFIG_WORDS)

static const uint32_t one_day[1] = {1};
static const ranksum_channel channels[3] = {
    {NULL, 0, 0, 1, 0, RANKSUM_LEVEL, RANKSUM_DROP_ZEROS, 1},
    {one_day, 3, 1, 1, 1, RANKSUM_INCREMENT, RANKSUM_DROP_ZEROS, 1},
    {NULL, 0, 0, 1, 0, RANKSUM_LEVEL, RANKSUM_DROP_ZEROS, 1},
};
