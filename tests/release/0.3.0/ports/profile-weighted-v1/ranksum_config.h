/* Written by `ranksum export`. To change it, calibrate and export again.
 * Its data is static, so include it in one source file. Add no functions to it:
 * the vectors' runner includes it inside a function.
 *
 * Calibrated for a false-alarm rate of 0.2% per drive.
 * Good drives: 15,698
 * Model: ST4000DM000
 *
 * The limit in counts: warns at a burst of 102 pending sectors in 1 day; or at a burst of 15
 * uncorrectable errors every day for 2 days; and at less together.
 */
#ifndef RANKSUM_CONFIG_H
#define RANKSUM_CONFIG_H

#include "ranksum.h"

/* The limit holds for one update every 1 day. */
#define RANKSUM_CONFIG_INTERVAL_SECONDS 86400ul

#define RANKSUM_CONFIG_ATTRIBUTES 4u
#define RANKSUM_CONFIG_CHANNELS 7u
#define RANKSUM_CONFIG_WORDS 40u
#define RANKSUM_CONFIG_STATE_BYTES RANKSUM_STATE_BYTES(RANKSUM_CONFIG_WORDS)

/* Each attribute's index in the readings. Pass a plain count: where a raw value packs
 * several, only the bits named here. If it cannot be read, pass RANKSUM_MISSING. */
enum {
    RANKSUM_ATTRIBUTE_SMART_5_RAW = 0,   /* smart_5_raw: the low 16 bits */
    RANKSUM_ATTRIBUTE_SMART_187_RAW = 1, /* smart_187_raw: the low 16 bits, on a hard disk */
    RANKSUM_ATTRIBUTE_SMART_188_RAW = 2, /* smart_188_raw: the low 16 bits, where it packs three counts */
    RANKSUM_ATTRIBUTE_SMART_197_RAW = 3  /* smart_197_raw: the low 16 bits, if it has more than 32 */
};

/* smart_5_raw: level on good drives */
static const uint32_t ranksum_reference_0[50] = {
    8u, 10u, 11u, 13u, 16u, 19u, 22u, 27u, 32u, 38u, 45u, 53u, 63u, 75u, 89u, 106u, 126u, 150u,
    178u, 211u, 251u, 298u, 354u, 420u, 499u, 593u, 705u, 837u, 994u, 1181u, 1403u, 1667u,
    1980u, 2352u, 2794u, 3320u, 3944u, 4685u, 5565u, 6611u, 7854u, 9330u, 11084u, 13167u,
    15642u, 18582u, 22075u, 26224u, 31153u, 37008u
};

/* smart_187_raw: increment on good drives */
static const uint32_t ranksum_reference_1[50] = {
    1u, 1u, 1u, 1u, 1u, 1u, 1u, 2u, 2u, 2u, 2u, 2u, 2u, 2u, 2u, 3u, 3u, 3u, 3u, 3u, 3u, 4u, 4u,
    4u, 4u, 5u, 5u, 5u, 6u, 6u, 6u, 7u, 7u, 8u, 8u, 8u, 9u, 10u, 10u, 11u, 12u, 12u, 13u, 14u,
    15u, 16u, 17u, 18u, 19u, 20u
};

/* smart_187_raw: level on good drives */
static const uint32_t ranksum_reference_2[50] = {
    1u, 1u, 1u, 1u, 1u, 1u, 2u, 2u, 2u, 2u, 2u, 2u, 2u, 3u, 3u, 3u, 3u, 3u, 4u, 4u, 4u, 5u, 5u,
    5u, 6u, 6u, 7u, 7u, 8u, 8u, 9u, 10u, 10u, 11u, 12u, 13u, 14u, 15u, 16u, 17u, 19u, 20u, 22u,
    23u, 25u, 27u, 29u, 31u, 33u, 36u
};

/* smart_188_raw: growing on good drives */
static const uint32_t ranksum_reference_3[50] = {
    1u, 1u, 1u, 1u, 1u, 2u, 2u, 2u, 2u, 2u, 2u, 3u, 3u, 3u, 4u, 4u, 4u, 5u, 5u, 6u, 6u, 7u, 7u,
    8u, 9u, 9u, 10u, 11u, 12u, 14u, 15u, 16u, 18u, 19u, 21u, 23u, 25u, 28u, 30u, 33u, 37u, 40u,
    44u, 48u, 52u, 57u, 63u, 69u, 75u, 82u
};

/* smart_197_raw: increment on good drives */
static const uint32_t ranksum_reference_4[50] = {
    8u, 8u, 9u, 9u, 10u, 11u, 11u, 12u, 12u, 13u, 14u, 15u, 16u, 16u, 17u, 18u, 19u, 20u, 22u,
    23u, 24u, 26u, 27u, 29u, 30u, 32u, 34u, 36u, 38u, 40u, 42u, 44u, 47u, 50u, 52u, 55u, 59u,
    62u, 65u, 69u, 73u, 77u, 82u, 86u, 91u, 96u, 102u, 107u, 114u, 120u
};

/* smart_197_raw: level on good drives */
static const uint32_t ranksum_reference_5[50] = {
    8u, 8u, 9u, 10u, 10u, 11u, 11u, 12u, 13u, 14u, 14u, 15u, 16u, 17u, 18u, 19u, 21u, 22u, 23u,
    25u, 26u, 28u, 29u, 31u, 33u, 35u, 37u, 39u, 42u, 44u, 47u, 50u, 53u, 56u, 59u, 63u, 67u,
    71u, 75u, 80u, 85u, 90u, 95u, 101u, 107u, 114u, 121u, 128u, 136u, 144u
};

/* smart_197_raw: growing on good drives */
static const uint32_t ranksum_reference_6[50] = {
    8u, 9u, 9u, 10u, 10u, 11u, 12u, 13u, 14u, 15u, 16u, 17u, 18u, 19u, 20u, 22u, 23u, 25u, 26u,
    28u, 30u, 32u, 35u, 37u, 39u, 42u, 45u, 48u, 51u, 55u, 59u, 63u, 67u, 72u, 77u, 82u, 88u,
    94u, 100u, 107u, 114u, 122u, 131u, 140u, 149u, 159u, 170u, 182u, 195u, 208u
};

static const ranksum_channel ranksum_channels[RANKSUM_CONFIG_CHANNELS] = {
    {
        ranksum_reference_0,           /* reference */
        0u,                            /* limit; unused */
        50,                            /* reference_count */
        1,                             /* window */
        RANKSUM_ATTRIBUTE_SMART_5_RAW, /* attribute */
        RANKSUM_LEVEL,                 /* transform */
        RANKSUM_DROP_ZEROS,            /* zeros */
        4,                             /* weight */
    },
    {
        ranksum_reference_1,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        2,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_187_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        3,                               /* weight */
    },
    {
        ranksum_reference_2,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        1,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_187_RAW, /* attribute */
        RANKSUM_LEVEL,                   /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        15,                              /* weight */
    },
    {
        ranksum_reference_3,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        2,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_188_RAW, /* attribute */
        RANKSUM_GROWING,                 /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        2,                               /* weight */
    },
    {
        ranksum_reference_4,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        10,                              /* window */
        RANKSUM_ATTRIBUTE_SMART_197_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        6,                               /* weight */
    },
    {
        ranksum_reference_5,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        1,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_197_RAW, /* attribute */
        RANKSUM_LEVEL,                   /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        14,                              /* weight */
    },
    {
        ranksum_reference_6,             /* reference */
        0u,                              /* limit; unused */
        50,                              /* reference_count */
        2,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_197_RAW, /* attribute */
        RANKSUM_GROWING,                 /* transform */
        RANKSUM_DROP_ZEROS,              /* zeros */
        2,                               /* weight */
    },
};

static const ranksum_config ranksum_profile = {
    ranksum_channels,          /* channels */
    1984u,                     /* limit; warns when the statistic is above it */
    0xE50F54E5u,               /* tag; from the attributes' names */
    7,                         /* channel_count */
    RANKSUM_CONFIG_ATTRIBUTES, /* attribute_count */
    RANKSUM_SUM,               /* rule */
};

#endif
