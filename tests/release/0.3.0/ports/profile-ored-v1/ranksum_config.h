/* Written by `ranksum export`. To change it, calibrate and export again.
 * Its data is static, so include it in one source file. Add no functions to it:
 * the vectors' runner includes it inside a function.
 *
 * Calibrated for a false-alarm rate of 1% per drive.
 * Good drives: 15,698
 * Model: ST4000DM000
 *
 * The limit in counts: warns at a burst of 1 command time-out in 1 day; or at a burst of 1
 * reallocated sector, 1 uncorrectable error or 1 pending sector every day for 2 days.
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
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u
};

/* smart_187_raw: increment on good drives */
static const uint32_t ranksum_reference_1[50] = {
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u
};

/* smart_188_raw: increment on good drives */
static const uint32_t ranksum_reference_2[50] = {
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u
};

/* smart_197_raw: increment on good drives */
static const uint32_t ranksum_reference_3[50] = {
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u, 0u,
    0u, 0u, 0u, 0u
};

static const ranksum_channel ranksum_channels[RANKSUM_CONFIG_CHANNELS] = {
    {
        ranksum_reference_0,           /* reference */
        330u,                          /* limit */
        50,                            /* reference_count */
        5,                             /* window */
        RANKSUM_ATTRIBUTE_SMART_5_RAW, /* attribute */
        RANKSUM_INCREMENT,             /* transform */
        RANKSUM_KEEP_ZEROS,            /* zeros */
        1,                             /* weight */
    },
    {
        ranksum_reference_1,             /* reference */
        330u,                            /* limit */
        50,                              /* reference_count */
        5,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_187_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_KEEP_ZEROS,              /* zeros */
        1,                               /* weight */
    },
    {
        ranksum_reference_2,             /* reference */
        280u,                            /* limit */
        50,                              /* reference_count */
        5,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_188_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_KEEP_ZEROS,              /* zeros */
        1,                               /* weight */
    },
    {
        ranksum_reference_3,             /* reference */
        330u,                            /* limit */
        50,                              /* reference_count */
        5,                               /* window */
        RANKSUM_ATTRIBUTE_SMART_197_RAW, /* attribute */
        RANKSUM_INCREMENT,               /* transform */
        RANKSUM_KEEP_ZEROS,              /* zeros */
        1,                               /* weight */
    },
};

static const ranksum_config ranksum_profile = {
    ranksum_channels,          /* channels */
    0u,                        /* limit; unused: each channel has its own */
    0xE50F54E5u,               /* tag; from the attributes' names */
    4,                         /* channel_count */
    RANKSUM_CONFIG_ATTRIBUTES, /* attribute_count */
    RANKSUM_ANY,               /* rule */
};

#endif
