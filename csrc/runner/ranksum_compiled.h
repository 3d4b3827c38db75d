/* Adds to ranksum_protocol.h the requests by which a profile's suite reads back
 * the ranksum_config.h that is compiled in. SPDX-License-Identifier: MIT
 *
 *     compiled config       0 RULE LIMIT ATTRIBUTE_COUNT TAG CHANNEL_COUNT
 *     compiled channel I    0 ATTRIBUTE TRANSFORM ZEROS WINDOW WEIGHT LIMIT COUNT REFERENCE...
 *     compiled NAME         0 VALUE...
 *
 * I counts from 0. NAME is a constant of the header, or a RANKSUM_READING_ macro,
 * whose values at 0 to 255 are wanted. What the header lacks gets a bare 0. With
 * no header, every reply is RANKSUM_OTHER_CONFIG. A compiler that has no
 * __has_include must be told of that by -DRANKSUM_NO_CONFIG.
 */
#ifndef RANKSUM_COMPILED_H
#define RANKSUM_COMPILED_H

#include "ranksum_protocol.h"

#if defined(__has_include) && !defined(RANKSUM_NO_CONFIG)
#if !__has_include("ranksum_config.h")
#define RANKSUM_NO_CONFIG
#endif
#endif

#ifdef RANKSUM_NO_CONFIG

static void answer_compiled(ranksum_session *session)
{
    give(session, RANKSUM_OTHER_CONFIG);
}

#else

#define RANKSUM_ABSENT (-1)

/* Saturates, so that a wrong value cannot wrap round to the right one. */
static inline void give_wide(ranksum_session *session, uint64_t number)
{
    give(session, number > UINT32_MAX ? UINT32_MAX : (uint32_t)number);
}

static inline void give_enumerator(ranksum_session *session, long value)
{
    if (value != RANKSUM_ABSENT) {
        give(session, (uint32_t)value);
    }
}

static void give_config(ranksum_session *session, const ranksum_config *config)
{
    give(session, RANKSUM_OK);
    give(session, config->rule);
    give(session, config->limit);
    give(session, config->attribute_count);
    give(session, config->tag);
    give(session, config->channel_count);
}

static void give_channel(ranksum_session *session, const ranksum_config *config)
{
    const uint64_t number = take(session);
    give(session, RANKSUM_OK);
    if (config->channels == NULL || number >= config->channel_count) {
        return;
    }
    const ranksum_channel *channel = &config->channels[(size_t)number];
    give(session, channel->attribute);
    give(session, channel->transform);
    give(session, channel->zeros);
    give(session, channel->window);
    give(session, channel->weight);
    give(session, channel->limit);
    give(session, channel->reference_count);
    for (size_t i = 0; channel->reference != NULL && i < channel->reference_count; i++) {
        give(session, channel->reference[i]);
    }
}

#ifdef __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#endif
#include "ranksum_product.h"
#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif

#endif

static void ranksum_answer_product(ranksum_session *session, const char *request, char *reply)
{
    session->request = request;
    session->reply = reply;
    if (take_verb(session, "compiled")) {
        (void)more(session);
        answer_compiled(session);
        session->reply[-1] = '\0';
    } else {
        ranksum_answer(session, request, reply);
    }
}

#endif
