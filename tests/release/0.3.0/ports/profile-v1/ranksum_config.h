/* Written by `ranksum export`. To change it, calibrate and export again.
 * Its data is static, so include it in one source file. Add no functions to it:
 * the vectors' runner includes it inside a function.
 *
 * Calibrated for a false-alarm rate of 0.2% per drive.
 * Good drives: 15,698
 * Model: ST4000DM000
 *
 * The limit in counts: warns at a burst of 56 reallocated sectors, 4 uncorrectable errors, 2
 * command time-outs or 9 pending sectors every day for 3 days; and at less together.
 */
#ifndef RANKSUM_CONFIG_H
#define RANKSUM_CONFIG_H

#include "ranksum.h"

/* The limit holds for one update every 1 day. */
#define RANKSUM_CONFIG_INTERVAL_SECONDS 86400ul

#define RANKSUM_CONFIG_ATTRIBUTES 4u
#define RANKSUM_CONFIG_CHANNELS 4u
#define RANKSUM_CONFIG_WORDS 32u
#define RANKSUM_CONFIG_STATE_BYTES RANKSUM_STATE_BYTES(RANKSUM_CONFIG_WORDS)

/* Each attribute's index in the readings. Pass a plain count: where a raw value packs
 * several, only the bits named here. If it cannot be read, pass RANKSUM_MISSING. */
enum {
    RANKSUM_ATTRIBUTE_SMART_5_RAW = 0,   /* smart_5_raw: the low 16 bits */
    RANKSUM_ATTRIBUTE_SMART_187_RAW = 1, /* smart_187_raw: the low 16 bits, on a hard disk */
    RANKSUM_ATTRIBUTE_SMART_188_RAW = 2, /* smart_188_raw: the low 16 bits, where it packs three counts */
    RANKSUM_ATTRIBUTE_SMART_197_RAW = 3  /* smart_197_raw: the low 16 bits, if it has more than 32 */
};

/* smart_5_raw: increment on good drives */
static const uint32_t ranksum_reference_0[50] = {
    8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 16u, 16u, 16u, 16u, 16u,
    16u, 16u, 24u, 24u, 24u, 24u, 32u, 32u, 40u, 40u, 48u, 56u, 64u, 80u, 88u, 104u, 120u, 128u,
    168u, 184u, 224u, 264u, 320u, 408u, 544u, 672u, 984u, 1856u
};

/* smart_187_raw: increment on good drives */
static const uint32_t ranksum_reference_1[50] = {
    1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 2u,
    2u, 2u, 2u, 2u, 2u, 2u, 2u, 2u, 3u, 3u, 3u, 3u, 4u, 5u, 6u, 6u, 6u, 6u, 6u, 6u, 7u, 8u, 10u,
    12u, 18u, 18u, 20u
};

/* smart_188_raw: increment on good drives */
static const uint32_t ranksum_reference_2[50] = {
    1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u,
    1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 1u, 2u, 2u, 2u, 2u, 4u, 4u, 4u, 4u, 5u, 9u,
    14u, 23u, 34u, 66u
};

/* smart_197_raw: increment on good drives */
static const uint32_t ranksum_reference_3[50] = {
    8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u,
    8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 8u, 16u, 16u, 16u, 16u, 16u, 16u, 24u, 24u,
    24u, 32u, 32u, 40u, 56u, 80u
};

static const ranksum_channel ranksum_channels[RANKSUM_CONFIG_CHANNELS] = {
    {
        ranksum_reference_0,           /* reference */
        0u,                            /* limit; unused */
        50,                            /* reference_count */
        5,                             /* window */
        RANKSUM_ATTRIBUTE_SMART_5_RAW, /* attribute */
        RANKSUM_INCREMENT,             /* transform */
        RANKSUM_DROP_ZEROS,            /* zeros */
        1,                             /* weight */
    },
    {
        ranksum_reference_1,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        5,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_187_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        1,                               /* weight */
    },
    {
        ranksum_reference_2,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        5,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_188_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        1,                               /* weight */
    },
    {
        ranksum_reference_3,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        5,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_197_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        1,                               /* weight */
    },
};

static const ranksum_config ranksum_profile = {
    ranksum_channels,          /* channels */
    210u,                      /* limit; warns when the statistic is above it */
    0xE50F54E5u,               /* tag; from the attributes' names */
    4,                         /* channel_count */
    RANKSUM_CONFIG_ATTRIBUTES, /* attribute_count */
    RANKSUM_SUM,               /* rule */
};

#endif
