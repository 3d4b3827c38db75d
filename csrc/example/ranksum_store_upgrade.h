/* The part of ranksum_store.h that reads the slots which ranksum_recipe.h left. They hold version
 * 1 of saved state. SPDX-License-Identifier: MIT */

#define RANKSUM_V1_QUIET UINT32_C(0x00015352) /* 'R', 'S', the version, and the warning */
#define RANKSUM_V1_WARNED UINT32_C(0x01015352)
#define RANKSUM_V1_AT_SEQUENCE 4u
#define RANKSUM_V1_AT_FINGERPRINT 8u
#define RANKSUM_V1_AT_WINDOWS 16u
#define RANKSUM_V1_AT_CRC (RANKSUM_CONFIG_STATE_BYTES - 4u)

/* Returns the little-endian number at this place in the state. */
static uint32_t ranksum_v1_number(const uint8_t *state, size_t at)
{
    uint32_t number = 0;
    for (size_t i = 4; i > 0u; i--) {
        number = number << 8 | state[at + i - 1u];
    }
    return number;
}

/* Whether this config saved the state, and its CRC-32 is right. */
static bool ranksum_v1_is_whole(const uint8_t *state)
{
    const uint32_t mark = ranksum_v1_number(state, 0);
    if ((mark != RANKSUM_V1_QUIET && mark != RANKSUM_V1_WARNED) ||
        ranksum_v1_number(state, RANKSUM_V1_AT_FINGERPRINT) != RANKSUM_CONFIG_FINGERPRINT) {
        return false;
    }
    uint32_t crc = UINT32_C(0xFFFFFFFF);
    for (size_t i = 0; i < RANKSUM_V1_AT_CRC; i++) {
        crc ^= state[i];
        for (unsigned bit = 0; bit < 8u; bit++) {
            crc = crc >> 1 ^ (crc & 1u) * UINT32_C(0xEDB88320);
        }
    }
    return ~crc == ranksum_v1_number(state, RANKSUM_V1_AT_CRC);
}

/* If what was read from a slot is the recipe's warning, makes it look like another config's. */
static void ranksum_upgrade_warning(ranksum_record *found)
{
    if (ranksum_v1_number((const uint8_t *)found, 0) == RANKSUM_V1_WARNED) {
        found->fingerprint = ~RANKSUM_CONFIG_FINGERPRINT;
        found->warning_hour = RANKSUM_NO_HOUR;
        found->mark = RANKSUM_MARK_WARNED;
    }
}

/* Gives the recipe's newer windows to a record that has had no reading. They come with no hour, so
 * only a second whole slot can show that they are the last that the recipe saved. */
#ifdef __GNUC__
__attribute__((noinline)) /* or its buffer would stay on the stack while a record is read */
#endif
static void ranksum_upgrade_windows(ranksum_record *record, const ranksum_flash *flash)
{
    if (record->reading_hour != RANKSUM_NO_HOUR) {
        return;
    }
    uint8_t state[RANKSUM_CONFIG_STATE_BYTES];
    uint32_t newest = 0;
    for (unsigned slot = 0; slot < 2u; slot++) {
        if (!flash->read(flash->context, slot, state, sizeof state) ||
            !ranksum_v1_is_whole(state)) {
            ranksum_empty_windows(&ranksum_profile, record->windows);
            return;
        }
        const uint32_t sequence = ranksum_v1_number(state, RANKSUM_V1_AT_SEQUENCE);
        if (sequence >= newest) {
            newest = sequence;
            for (size_t i = 0; i < RANKSUM_CONFIG_WORDS; i++) {
                const size_t at = RANKSUM_V1_AT_WINDOWS + 2u * i;
                record->windows[i] = (uint16_t)ranksum_v1_number(state, at);
            }
        }
    }
}
