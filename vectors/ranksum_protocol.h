/* Answers one line of the test-vector protocol by calling the core.
 * Freestanding C99. SPDX-License-Identifier: MIT
 *
 * A request is a verb and numbers, and a reply is a ranksum_status and, if that
 * is 0, more numbers. All are in hexadecimal, with spaces between.
 * Settings have their values in ranksum.h. Requests are sent in lower case. This
 * runner reads either case, and answers 1 to any other character.
 *
 *     sort VALUE...                                         0 VALUE...
 *     rank VALUE...                                         0 HALF_RANK...
 *     sum ZEROS M WARNING...(M of them) REFERENCE...        0 HALF_RANKS
 *     config RULE LIMIT ATTRIBUTE_COUNT TAG                 0
 *     channel ATTRIBUTE TRANSFORM ZEROS WINDOW WEIGHT LIMIT REFERENCE...   0
 *     init                                                  0
 *     update READING...                                     0 MONITOR
 *     clear                                                 0 MONITOR
 *     save                                                  0 BYTE...
 *     load SIZE BYTE...(SIZE of them for each slot)         0 MONITOR
 *
 * Version 2 adds:
 *
 *     version                                               0 VERSION
 *     init WORDS                                            0
 *     contributions COUNT                                   0 MONITOR
 *     sequence                                              0 SEQUENCE
 *     save SIZE                                             0 BYTE...
 *     save_changes [SIZE]                                   0 BYTE...(perhaps none)
 *     resume SLOTS SIZE BYTE...(SIZE for each slot)         0 MONITOR
 *
 * `config` begins a config and ends any monitor. `channel` adds to that config
 * unchecked, and `init` checks it and starts a monitor. A missing reading is
 * ffffffffffffffff. `load` is given one slot or two.
 *
 * MONITOR is STATISTIC WARNING CONTRIBUTION... WORDS is the memory that init is
 * given, COUNT the contributions asked for, and a save's SIZE its room in bytes.
 * Where WORDS or SIZE is left out, there is enough. SLOTS has bit 0 set if the
 * first slot is given, and bit 1 if the second is.
 *
 * Version 2 also holds a port to the order of errors, and to refusing torn and
 * impossible state. If the core has written outside a buffer, this runner's reply
 * is the word `overrun`.
 *
 * Define RANKSUM_ANSWERS_ONLY for a core that lacks the functions of saved state.
 */
#ifndef RANKSUM_PROTOCOL_H
#define RANKSUM_PROTOCOL_H

#include "ranksum.h"

/* Version 2 needs functions and rules that the first release of the core lacks. */
#ifdef RANKSUM_VERSION
#define RANKSUM_PROTOCOL_VERSION 2u
#else
#define RANKSUM_PROTOCOL_VERSION 1u
#endif

/* Room for any config. ranksum_vectors.h asks for just what its cases need. */
#ifndef RANKSUM_SESSION_CHANNELS
#define RANKSUM_SESSION_CHANNELS 255u
#define RANKSUM_SESSION_ATTRIBUTES 256u
#define RANKSUM_SESSION_REFERENCES (255ul * 255u)
#define RANKSUM_SESSION_WORDS (255ul * RANKSUM_CHANNEL_WORDS(255u))
#endif

#define RANKSUM_SESSION_VALUES 256u
#define RANKSUM_SESSION_STATE RANKSUM_STATE_BYTES(RANKSUM_SESSION_WORDS)
#define RANKSUM_REPLY_BYTES (9u * (RANKSUM_SESSION_VALUES + 3u) + 3u * RANKSUM_SESSION_STATE)
#define RANKSUM_REQUEST_BYTES (2u * RANKSUM_REPLY_BYTES)

/* A buffer that the core writes has guard bytes on each side. */
#define RANKSUM_GUARD_BYTES 8u
#define RANKSUM_GUARD 0xA5u
#define RANKSUM_GUARDED(type, count) ((count) + 2u * RANKSUM_GUARD_BYTES / sizeof(type))

/* The part of an array that the core may write. */
typedef struct {
    uint8_t *array; /* from its first guard byte, or null */
    size_t size;    /* bytes between the guards */
} ranksum_loan;

/* All zeros to begin with. */
typedef struct {
    const char *request; /* what is still to be read */
    char *reply;         /* where the next character goes */
    ranksum_config config;
    ranksum_monitor monitor;
    size_t references_used;
    ranksum_channel channels[RANKSUM_SESSION_CHANNELS];
    uint32_t references[RANKSUM_SESSION_REFERENCES];
    ranksum_loan memory_loan; /* lasts as long as the monitor */
    ranksum_loan pool_loan;   /* this and the next last for one request */
    ranksum_loan result_loan;
    uint16_t memory[RANKSUM_GUARDED(uint16_t, RANKSUM_SESSION_WORDS)];
    uint64_t readings[RANKSUM_SESSION_ATTRIBUTES];
    uint8_t slots[RANKSUM_GUARDED(uint8_t, 2u * RANKSUM_SESSION_STATE)];
    uint32_t values[RANKSUM_SESSION_VALUES];
    uint32_t pool[RANKSUM_GUARDED(uint32_t, RANKSUM_SESSION_VALUES)];
    uint16_t half_ranks[RANKSUM_GUARDED(uint16_t, RANKSUM_SESSION_VALUES)];
} ranksum_session;

/* Volatile, or a compiler may call memset, which a bench need not have. */
static void fill(volatile void *buffer, size_t size, uint8_t byte)
{
    for (size_t i = 0; i < size; i++) {
        ((volatile uint8_t *)buffer)[i] = byte;
    }
}

/* Returns `size` bytes of the array, which like their guards are not zero. */
static void *lend(ranksum_loan *loan, void *array, size_t size)
{
    loan->array = (uint8_t *)array;
    loan->size = size;
    fill(array, size + 2u * RANKSUM_GUARD_BYTES, RANKSUM_GUARD);
    return loan->array + RANKSUM_GUARD_BYTES;
}

static int is_overrun(const ranksum_loan *loan)
{
    for (size_t i = 0; loan->array != NULL && i < RANKSUM_GUARD_BYTES; i++) {
        if (loan->array[i] != RANKSUM_GUARD ||
            loan->array[RANKSUM_GUARD_BYTES + loan->size + i] != RANKSUM_GUARD) {
            return 1;
        }
    }
    return 0;
}

/* Returns -1 for a character that is not a hexadecimal digit. */
static int digit_value(char digit)
{
    if (digit >= '0' && digit <= '9') {
        return digit - '0';
    }
    if (digit >= 'a' && digit <= 'f') {
        return digit - 'a' + 10;
    }
    return digit >= 'A' && digit <= 'F' ? digit - 'A' + 10 : -1;
}

/* Whether all that follows the verb is numbers of up to 64 bits. */
static int is_well_formed(const char *request)
{
    while (*request > ' ') {
        request++;
    }
    uint64_t number = 0;
    for (; *request != '\0' && *request != '\r' && *request != '\n'; request++) {
        if (*request == ' ') {
            number = 0;
        } else if (digit_value(*request) < 0 || number >> 60 != 0u) {
            return 0;
        } else {
            number = number << 4 | (uint8_t)digit_value(*request);
        }
    }
    return 1;
}

static int more(ranksum_session *session)
{
    while (*session->request == ' ') {
        session->request++;
    }
    return *session->request > ' ';
}

static uint64_t take(ranksum_session *session)
{
    uint64_t number = 0;
    for ((void)more(session); *session->request > ' '; session->request++) {
        number = number << 4 | (uint8_t)digit_value(*session->request);
    }
    return number;
}

/* A size that may be left out, cut down to the room that the session has. */
static size_t take_size(ranksum_session *session, size_t usual, size_t room)
{
    const uint64_t size = more(session) ? take(session) : usual;
    return size < room ? (size_t)size : room;
}

static size_t take_all(ranksum_session *session, uint32_t *values, size_t room)
{
    size_t count = 0;
    while (count < room && more(session)) {
        values[count++] = (uint32_t)take(session);
    }
    return count;
}

static int take_verb(ranksum_session *session, const char *verb)
{
    const char *next = session->request;
    while (*verb != '\0' && *next == *verb) {
        next++;
        verb++;
    }
    if (*verb != '\0' || *next > ' ') {
        return 0;
    }
    session->request = next;
    return 1;
}

static void give(ranksum_session *session, uint32_t number)
{
    for (int shift = 28; shift >= 0; shift -= 4) {
        if (number >> shift != 0 || shift == 0) {
            *session->reply++ = "0123456789abcdef"[number >> shift & 15u];
        }
    }
    *session->reply++ = ' ';
}

static int give_status(ranksum_session *session, ranksum_status status)
{
    give(session, (uint32_t)status);
    return status == RANKSUM_OK;
}

static void give_contributions(ranksum_session *session, size_t count)
{
    uint32_t *parts = lend(&session->result_loan, session->pool, count * sizeof *parts);
    if (give_status(session, ranksum_monitor_contributions(&session->monitor, parts, count))) {
        give(session, session->monitor.statistic);
        give(session, session->monitor.warning);
        for (size_t i = 0; i < count; i++) {
            give(session, parts[i]);
        }
    }
}

static void give_monitor(ranksum_session *session, ranksum_status status)
{
    if (status == RANKSUM_OK) {
        give_contributions(session, session->config.channel_count);
    } else {
        give(session, (uint32_t)status);
    }
}

static void answer_sort(ranksum_session *session)
{
    const size_t count = take_all(session, session->values, RANKSUM_SESSION_VALUES);
    uint32_t *values = lend(&session->result_loan, session->pool, count * sizeof *values);
    for (size_t i = 0; i < count; i++) {
        ((volatile uint32_t *)values)[i] = session->values[i]; /* volatile, as in fill */
    }
    if (give_status(session, ranksum_sort(values, count))) {
        for (size_t i = 0; i < count; i++) {
            give(session, values[i]);
        }
    }
}

static void answer_rank(ranksum_session *session)
{
    const size_t count = take_all(session, session->values, RANKSUM_SESSION_VALUES);
    uint16_t *ranks = lend(&session->result_loan, session->half_ranks, count * sizeof *ranks);
    if (give_status(session, ranksum_rank(session->values, count, ranks))) {
        for (size_t i = 0; i < count; i++) {
            give(session, ranks[i]);
        }
    }
}

static void answer_sum(ranksum_session *session)
{
    const uint8_t zeros = (uint8_t)take(session);
    const size_t m = take_all(session, session->values, (uint8_t)take(session));
    const size_t n = take_all(session, session->values + m, RANKSUM_SESSION_VALUES - m);
    uint32_t *pool = lend(&session->pool_loan, session->pool, (m + n) * sizeof *pool);
    uint16_t *sum = lend(&session->result_loan, session->half_ranks, sizeof *sum);
    if (give_status(session, ranksum_rank_sum(session->values, m, session->values + m, n, zeros,
                                              pool, sum))) {
        give(session, *sum);
    }
}

static void answer_config(ranksum_session *session)
{
    session->config.rule = (uint8_t)take(session);
    session->config.limit = (uint32_t)take(session);
    session->config.attribute_count = (uint8_t)take(session);
    session->config.tag = (uint32_t)take(session);
    session->config.channels = session->channels;
    session->config.channel_count = 0;
    session->references_used = 0;
    session->monitor.config = NULL;
    give(session, RANKSUM_OK);
}

static void answer_channel(ranksum_session *session)
{
    if (session->config.channel_count >= RANKSUM_SESSION_CHANNELS) {
        give(session, RANKSUM_NO_ROOM);
        return;
    }
    ranksum_channel *channel = &session->channels[session->config.channel_count++];
    uint32_t *reference = session->references + session->references_used;
    const size_t room = RANKSUM_SESSION_REFERENCES - session->references_used;
    channel->attribute = (uint8_t)take(session);
    channel->transform = (uint8_t)take(session);
    channel->zeros = (uint8_t)take(session);
    channel->window = (uint8_t)take(session);
    channel->weight = (uint8_t)take(session);
    channel->limit = (uint32_t)take(session);
    channel->reference = reference;
    channel->reference_count = (uint8_t)take_all(session, reference, room < 255u ? room : 255u);
    session->references_used += channel->reference_count;
    session->monitor.config = NULL;
    give(session, more(session) ? RANKSUM_NO_ROOM : RANKSUM_OK);
}

static size_t session_words(const ranksum_session *session)
{
    size_t words = 0;
    for (size_t i = 0; i < session->config.channel_count; i++) {
        words += RANKSUM_CHANNEL_WORDS(session->channels[i].window);
    }
    return words < RANKSUM_SESSION_WORDS ? words : RANKSUM_SESSION_WORDS;
}

static void answer_init(ranksum_session *session)
{
    const size_t words = take_size(session, session_words(session), RANKSUM_SESSION_WORDS);
    uint16_t *memory = lend(&session->memory_loan, session->memory, words * sizeof *memory);
    /* RAM is not zero at power-on. Ones also pass for a warning that is up and stored. */
    fill(&session->monitor, sizeof session->monitor, 1);
    give(session, ranksum_monitor_init(&session->monitor, &session->config, memory, words));
}

static void answer_update(ranksum_session *session)
{
    size_t count = 0;
    while (count < RANKSUM_SESSION_ATTRIBUTES && more(session)) {
        session->readings[count++] = take(session);
    }
    give_monitor(session, ranksum_monitor_update(&session->monitor, session->readings, count));
}

#ifndef RANKSUM_ANSWERS_ONLY
static void give_state(ranksum_session *session, ranksum_status status, const uint8_t *state,
                       size_t length)
{
    if (give_status(session, status)) {
        for (size_t i = 0; i < length && i < RANKSUM_SESSION_STATE; i++) {
            give(session, state[i]);
        }
    }
}

static void answer_sequence(ranksum_session *session)
{
    if (give_status(session, session->monitor.config != NULL ? RANKSUM_OK : RANKSUM_BAD_ARGUMENT)) {
        give(session, session->monitor.sequence);
    }
}

static void answer_save(ranksum_session *session)
{
    const size_t length = RANKSUM_STATE_BYTES(session_words(session));
    const size_t size = take_size(session, length, 2u * RANKSUM_SESSION_STATE);
    /* Room that the state does not need is guarded too. */
    uint8_t *state = lend(&session->result_loan, session->slots, size < length ? size : length);
    give_state(session, ranksum_monitor_save(&session->monitor, state, size), state, length);
}

/* Returns how many bytes there were. */
static size_t take_slots(ranksum_session *session)
{
    size_t count = 0;
    while (count < 2u * RANKSUM_SESSION_STATE && more(session)) {
        session->slots[count++] = (uint8_t)take(session);
    }
    return count;
}

static void answer_load(ranksum_session *session)
{
    const size_t size = (size_t)take(session);
    const size_t count = take_slots(session);
    if (count < size || (count > size && count - size != size)) {
        give(session, RANKSUM_BAD_ARGUMENT);
        return;
    }
    const uint8_t *second = count > size ? session->slots + size : NULL;
    give_monitor(session, ranksum_monitor_load(&session->monitor, session->slots, second, size));
}

#if RANKSUM_PROTOCOL_VERSION >= 2
static void answer_save_changes(ranksum_session *session)
{
    const size_t whole = RANKSUM_STATE_BYTES(session_words(session));
    const size_t size = take_size(session, whole, 2u * RANKSUM_SESSION_STATE);
    uint8_t *state = lend(&session->result_loan, session->slots, size < whole ? size : whole);
    size_t length = 1; /* never right, so it shows if it is left unset */
    const ranksum_status status =
        ranksum_monitor_save_changes(&session->monitor, state, size, &length);
    give_state(session, status, state, length);
}

static void answer_resume(ranksum_session *session)
{
    const uint64_t given = take(session);
    const size_t size = take_size(session, 0, 2u * RANKSUM_SESSION_STATE + 1u);
    const size_t first_size = (given & 1u) != 0u ? size : 0u;
    const size_t second_size = (given & 2u) != 0u ? size : 0u;
    if (given > 3u || take_slots(session) != first_size + second_size || more(session)) {
        give(session, RANKSUM_BAD_ARGUMENT);
        return;
    }
    const uint8_t *first = (given & 1u) != 0u ? session->slots : NULL;
    const uint8_t *second = (given & 2u) != 0u ? session->slots + first_size : NULL;
    give_monitor(session, ranksum_monitor_resume(&session->monitor, first, second, size));
}
#endif
#endif

static void answer_verb(ranksum_session *session)
{
    if (take_verb(session, "sort")) {
        answer_sort(session);
    } else if (take_verb(session, "rank")) {
        answer_rank(session);
    } else if (take_verb(session, "sum")) {
        answer_sum(session);
    } else if (take_verb(session, "config")) {
        answer_config(session);
    } else if (take_verb(session, "channel")) {
        answer_channel(session);
    } else if (take_verb(session, "init")) {
        answer_init(session);
    } else if (take_verb(session, "update")) {
        answer_update(session);
    } else if (take_verb(session, "clear")) {
        give_monitor(session, ranksum_monitor_clear(&session->monitor));
    } else if (take_verb(session, "version")) {
        give(session, RANKSUM_OK);
        give(session, RANKSUM_PROTOCOL_VERSION);
    } else if (take_verb(session, "contributions")) {
        give_contributions(session, take_size(session, 0, RANKSUM_SESSION_VALUES));
#ifndef RANKSUM_ANSWERS_ONLY
    } else if (take_verb(session, "save")) {
        answer_save(session);
    } else if (take_verb(session, "load")) {
        answer_load(session);
    } else if (take_verb(session, "sequence")) {
        answer_sequence(session);
#if RANKSUM_PROTOCOL_VERSION >= 2
    } else if (take_verb(session, "save_changes")) {
        answer_save_changes(session);
    } else if (take_verb(session, "resume")) {
        answer_resume(session);
#endif
#endif
    } else {
        give(session, RANKSUM_BAD_ARGUMENT);
    }
}

/* Writes the reply as a string, with no line end, in up to RANKSUM_REPLY_BYTES. */
static void ranksum_answer(ranksum_session *session, const char *request, char *reply)
{
    session->request = request;
    session->reply = reply;
    session->pool_loan.array = NULL;
    session->result_loan.array = NULL;
    if (is_well_formed(request)) {
        answer_verb(session);
    } else {
        give(session, RANKSUM_BAD_ARGUMENT);
    }
    if (is_overrun(&session->memory_loan) || is_overrun(&session->pool_loan) ||
        is_overrun(&session->result_loan)) {
        session->reply = reply;
        for (const char *letter = "overrun "; *letter != '\0'; letter++) {
            *session->reply++ = *letter;
        }
        /* The monitor is ended, so that the next case starts clean. */
        session->memory_loan.array = NULL;
        session->monitor.config = NULL;
    }
    session->reply[-1] = '\0';
}

#endif
