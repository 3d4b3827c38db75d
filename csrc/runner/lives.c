/* Runs a port's store, or with RANKSUM_LIVES_RECIPE its recipe, on two slots that fail on request.
 * `vectors verify` sends the requests, in the manner of ranksum_protocol.h. An emulator calls
 * `answer`, and RANKSUM_LIVES_MAIN adds a `main`. SPDX-License-Identifier: MIT
 *
 *     describe        0 INTERVAL FINGERPRINT RECORD_BYTES READS_RECIPE_SLOTS
 *                       RULE LIMIT ATTRIBUTE_COUNT TAG CHANNEL_COUNT
 *     describe I      0 ATTRIBUTE TRANSFORM ZEROS WINDOW WEIGHT LIMIT REFERENCE...
 *
 * These change the flash, and get a bare 0:
 *
 *     new                           Both slots are blank and sound.
 *     faults UNREADABLE UNWRITABLE  Each has a bit for each slot.
 *     hold SLOT BYTE...             The slot is erased, and then holds these bytes.
 *     flip SLOT AT                  A bit of this byte changes.
 *     cut WRITES BYTES              After so many writes, the power fails so far into the next.
 *
 * `power_on`, `read HOURS READING...`, `save` and `clear` call the firmware, and get:
 *
 *     0 SUCCEEDED HEALTH STATISTIC WRITES WARNING_HOUR CONTRIBUTION...
 */
#ifdef RANKSUM_LIVES_RECIPE
#include "ranksum_recipe.h"
#define SLOT_ROOM SLOT_BYTES
#else
#include "ranksum_store.h"
#define SLOT_ROOM sizeof(ranksum_record)
#endif

#include "ranksum_protocol.h"

/* ---- The flash ---------------------------------------------------------- */

typedef struct {
    uint8_t slots[2][SLOT_ROOM];
    unsigned unreadable;
    unsigned unwritable;
    bool will_be_cut;
    bool is_cut;
    uint32_t writes_before_cut;
    size_t bytes_before_cut;
    uint32_t writes; /* that were tried in this request */
} faulty_flash;

static faulty_flash chip;

static void copy(volatile void *target, const void *source, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        ((volatile uint8_t *)target)[i] = ((const uint8_t *)source)[i]; /* volatile, as in fill */
    }
}

static bool read_flash(void *context, unsigned slot, void *bytes, size_t length)
{
    const faulty_flash *flash = context;
    if (slot > 1u || length > SLOT_ROOM) {
        return false;
    }
    if (flash->is_cut || (flash->unreadable >> slot & 1u) != 0u) {
        fill(bytes, length, 0xFFu);
        return false;
    }
    copy(bytes, flash->slots[slot], length);
    return true;
}

static bool write_flash(void *context, unsigned slot, const void *bytes, size_t length)
{
    faulty_flash *flash = context;
    flash->writes++;
    if (slot > 1u || length > SLOT_ROOM || flash->is_cut ||
        (flash->unwritable >> slot & 1u) != 0u) {
        return false;
    }
    flash->is_cut = flash->will_be_cut && flash->writes_before_cut == 0u;
    flash->writes_before_cut--;
    if (flash->is_cut && flash->bytes_before_cut < length) {
        length = flash->bytes_before_cut;
    }
    fill(flash->slots[slot], SLOT_ROOM, 0xFFu);
    copy(flash->slots[slot], bytes, length);
    return !flash->is_cut;
}

/* ---- The firmware ------------------------------------------------------- */

#ifdef RANKSUM_LIVES_RECIPE

static bool read_slot(unsigned slot, uint8_t *bytes)
{
    return read_flash(&chip, slot, bytes, SLOT_BYTES);
}

static bool write_slot(unsigned slot, const uint8_t *bytes, size_t length)
{
    return write_flash(&chip, slot, bytes, length);
}

static void call_power_on(void)
{
    (void)power_on();
}

static bool call_read(uint32_t hours, const uint64_t *readings)
{
    (void)hours;
    return take_reading(readings) == RANKSUM_OK;
}

/* The recipe saves within its other calls. */
static bool call_save(void)
{
    return true;
}

static bool call_clear(void)
{
    return clear_warning() && reset_history();
}

static void give_state_of_firmware(ranksum_session *session)
{
    give(session, query_health());
    give(session, monitor.statistic);
    give(session, chip.writes);
    give(session, 0);
}

static void give_facts_of_firmware(ranksum_session *session)
{
    give(session, 0);
    give(session, RANKSUM_CONFIG_STATE_BYTES);
    give(session, true);
}

#else

static ranksum_store store;
static const ranksum_flash driver = {read_flash, write_flash, &chip};

static void call_power_on(void)
{
    fill(&store, sizeof store, 1); /* RAM is not zero at power-on */
    ranksum_store_power_on(&store, &driver);
}

static bool call_read(uint32_t hours, const uint64_t *readings)
{
    return ranksum_store_take_reading(&store, hours, readings) == RANKSUM_OK;
}

static bool call_save(void)
{
    return ranksum_store_save(&store, &driver);
}

static bool call_clear(void)
{
    ranksum_store_clear(&store);
    return call_save();
}

static void give_state_of_firmware(ranksum_session *session)
{
    give(session, ranksum_store_health(&store));
    give(session, store.statistic);
    give(session, chip.writes);
    give(session, store.record.warning_hour);
    for (size_t i = 0; i < RANKSUM_CONFIG_CHANNELS; i++) {
        give(session, store.record.contributions[i]);
    }
}

static void give_facts_of_firmware(ranksum_session *session)
{
    give(session, RANKSUM_CONFIG_FINGERPRINT);
    give(session, sizeof(ranksum_record));
    give(session, RANKSUM_READ_RECIPE_SLOTS);
}

#endif

/* ---- The requests ------------------------------------------------------- */

/* Gives the references that the firmware really scores by. */
static void give_references(ranksum_session *session, size_t number)
{
    const ranksum_channel *channel = &ranksum_profile.channels[number];
    uint32_t reference = 0;
    for (size_t i = 0; i < channel->reference_count; i++) {
#if defined(RANKSUM_STORE_H) && RANKSUM_CONFIG_HAS_STEPS
        reference += ranksum_steps[number][i];
#else
        reference = channel->reference[i];
#endif
        give(session, reference);
    }
}

static void answer_describe(ranksum_session *session)
{
    give(session, RANKSUM_OK);
    if (!more(session)) {
        give(session, RANKSUM_CONFIG_INTERVAL_SECONDS);
        give_facts_of_firmware(session);
        give(session, ranksum_profile.rule);
        give(session, ranksum_profile.limit);
        give(session, ranksum_profile.attribute_count);
        give(session, ranksum_profile.tag);
        give(session, ranksum_profile.channel_count);
        return;
    }
    const size_t number = (size_t)take(session);
    const ranksum_channel *channel = &ranksum_profile.channels[number];
    give(session, channel->attribute);
    give(session, channel->transform);
    give(session, channel->zeros);
    give(session, channel->window);
    give(session, channel->weight);
    give(session, channel->limit);
    give_references(session, number);
}

static bool answer_read(ranksum_session *session)
{
    const uint32_t hours = (uint32_t)take(session);
    for (size_t i = 0; i < RANKSUM_CONFIG_ATTRIBUTES; i++) {
        session->readings[i] = take(session);
    }
    return call_read(hours, session->readings);
}

/* Returns false if the request is not one that changes the flash from outside. */
static bool change_flash(ranksum_session *session)
{
    if (take_verb(session, "new")) {
        fill(&chip, sizeof chip, 0);
        fill(chip.slots, sizeof chip.slots, 0xFFu);
    } else if (take_verb(session, "faults")) {
        chip.unreadable = (unsigned)take(session);
        chip.unwritable = (unsigned)take(session);
    } else if (take_verb(session, "hold")) {
        uint8_t *slot = chip.slots[take(session) & 1u];
        for (size_t i = 0; i < SLOT_ROOM; i++) {
            slot[i] = more(session) ? (uint8_t)take(session) : 0xFFu;
        }
    } else if (take_verb(session, "flip")) {
        uint8_t *slot = chip.slots[take(session) & 1u];
        slot[take_size(session, 0, SLOT_ROOM - 1u)] ^= 1u;
    } else if (take_verb(session, "cut")) {
        chip.will_be_cut = true;
        chip.writes_before_cut = (uint32_t)take(session);
        chip.bytes_before_cut = (size_t)take(session);
    } else {
        return false;
    }
    return true;
}

/* Returns false if the request is not one of the firmware's calls. */
static bool call_firmware(ranksum_session *session)
{
    bool succeeded = true;
    chip.writes = 0;
    if (take_verb(session, "power_on")) {
        chip.will_be_cut = chip.will_be_cut && !chip.is_cut;
        chip.is_cut = false;
        call_power_on();
    } else if (take_verb(session, "read")) {
        succeeded = answer_read(session);
    } else if (take_verb(session, "save")) {
        succeeded = call_save();
    } else if (take_verb(session, "clear")) {
        succeeded = call_clear();
    } else {
        return false;
    }
    give(session, RANKSUM_OK);
    give(session, succeeded);
    give_state_of_firmware(session);
    return true;
}

char request[RANKSUM_REQUEST_BYTES];
char reply[RANKSUM_REPLY_BYTES];
void answer(void);

void answer(void)
{
    static ranksum_session session;
    session.request = request;
    session.reply = reply;
    if (take_verb(&session, "describe")) {
        answer_describe(&session);
    } else if (change_flash(&session)) {
        give(&session, RANKSUM_OK);
    } else if (!call_firmware(&session)) {
        ranksum_answer(&session, request, reply);
        return;
    }
    session.reply[-1] = '\0';
}

#ifdef RANKSUM_LIVES_MAIN
#include <stdio.h>

int main(void)
{
    while (fgets(request, (int)sizeof request, stdin) != NULL) {
        answer();
        if (puts(reply) == EOF || fflush(stdout) == EOF) {
            return 1;
        }
    }
    return 0;
}
#endif
