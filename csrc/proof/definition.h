/* The method of docs/method.md, in ACSL. contracts.h holds the core to it.
 * SPDX-License-Identifier: MIT
 *
 * A monitor keeps scores, and the method speaks of samples. So the samples are
 * functions that are left undefined, and the proof holds whatever they are. The
 * same goes for the references, and for where each channel's memory starts:
 * has_reference, has_steps and is_given tie those to the config.
 */
#include "ranksum.h"

#define BEFORE 0 /* an update */
#define AFTER 1
#define NONE (-1) /* in a place of a window that is empty, or whose zero was dropped */

/*@ axiomatic Unknowns {
      logic integer sample_at(integer when, ranksum_channel *c, integer age);
      logic integer last_reading(integer when, ranksum_channel *c);
      logic integer reference_at(ranksum_channel *c, integer i);
      logic integer first_word(integer k);
    }
*/

/* ---- The method --------------------------------------------------------- */

/*@ logic integer transformed(integer transform, integer last, integer reading) =
      \min(0xFFFFFFFF,
           transform == RANKSUM_LEVEL ? reading :
           transform == RANKSUM_INCREMENT ? \max(0, reading - last) :
           reading > last ? reading : 0);

    logic integer kept(integer zeros, integer sample) =
      sample == 0 && zeros == RANKSUM_DROP_ZEROS ? NONE : sample;

    predicate stays(ranksum_channel *c) =
      last_reading(AFTER, c) == last_reading(BEFORE, c) &&
      \forall integer age; sample_at(AFTER, c, age) == sample_at(BEFORE, c, age);

    predicate moves(ranksum_channel *c, integer reading) =
      last_reading(AFTER, c) == reading &&
      sample_at(AFTER, c, 0) ==
        kept(c->zeros, transformed(c->transform, last_reading(BEFORE, c), reading)) &&
      \forall integer age; 0 < age ==> sample_at(AFTER, c, age) == sample_at(BEFORE, c, age - 1);

    predicate takes(ranksum_channel *c, integer reading) =
      reading == RANKSUM_MISSING ? stays(c) : moves(c, reading);
*/

/* Each of these counts over the first n references, places of the window, or channels. */
/*@ logic integer count_below(ranksum_channel *c, integer n, integer sample) =
      n <= 0 ? 0 : count_below(c, n - 1, sample) + (reference_at(c, n - 1) < sample ? 1 : 0);

    logic integer count_equal(ranksum_channel *c, integer n, integer sample) =
      n <= 0 ? 0 : count_equal(c, n - 1, sample) + (reference_at(c, n - 1) == sample ? 1 : 0);

    logic integer score(ranksum_channel *c, integer references, integer sample) =
      2 * count_below(c, references, sample) + count_equal(c, references, sample);

    logic integer count_ranked(ranksum_channel *c, integer n) =
      n <= 0 ? 0 : count_ranked(c, n - 1) + (sample_at(AFTER, c, n - 1) == NONE ? 0 : 1);

    logic integer total_score(ranksum_channel *c, integer references, integer n) =
      n <= 0 ? 0 : total_score(c, references, n - 1) +
        (sample_at(AFTER, c, n - 1) == NONE ? 0 : score(c, references, sample_at(AFTER, c, n - 1)));

    logic integer formula(integer ranked, integer scores) = ranked * (ranked + 1) + scores;

    logic integer contribution_of(ranksum_channel *c) =
      c->weight *
      formula(count_ranked(c, c->window), total_score(c, c->reference_count, c->window));

    logic integer statistic_of(ranksum_channel *channels, integer n) =
      n <= 0 ? 0 : statistic_of(channels, n - 1) + contribution_of(channels + (n - 1));

    predicate over_limit(ranksum_config *config, integer n) =
      config->rule == RANKSUM_SUM ? statistic_of(config->channels, n) > config->limit :
      \exists integer k; 0 <= k < n &&
        contribution_of(config->channels + k) > config->channels[k].limit;
*/

/* ---- How a monitor's memory stands for the windows ---------------------- */

/*@ logic integer slot_for(ranksum_channel *c, integer references, integer sample) =
      sample == NONE ? 0 : 0x8000 + score(c, references, sample);

    logic integer slots_total(ranksum_channel *c, integer references, integer n) =
      0x8000 * count_ranked(c, n) + total_score(c, references, n);

    logic integer half_ranks_in(integer slots) = formula(slots / 0x8000, slots % 0x8000);

    predicate holds_window(integer when, ranksum_channel *c, uint16_t *memory) =
      \forall integer age; 0 <= age < c->window ==>
        memory[3 + age] == slot_for(c, c->reference_count, sample_at(when, c, age));

    predicate holds(integer when, ranksum_channel *c, uint16_t *memory) =
      memory[0] + 0x10000 * memory[1] + 0x100000000 * memory[2] == last_reading(when, c) &&
      holds_window(when, c, memory);

    predicate all_hold(integer when, ranksum_config *config, uint16_t *memory) =
      \forall integer k; 0 <= k < config->channel_count ==>
        holds(when, config->channels + k, memory + first_word(k));
*/

/* ---- What init is given, and what it makes sure of ---------------------- */

/*@ logic integer reference_before(ranksum_channel *c, integer i) =
      i == 0 ? 0 : reference_at(c, i - 1);

    predicate has_reference(ranksum_channel *c) =
      \valid_read(c) && \valid_read(c->reference + (0 .. c->reference_count - 1)) &&
      \forall integer i; 0 <= i < c->reference_count ==> c->reference[i] == reference_at(c, i);

    // The steps lie apart from `memory`, so that an update does not change them.
    predicate has_steps(ranksum_channel *c, uint16_t *steps, uint16_t *memory) =
      \base_addr(steps) != \base_addr(memory) &&
      \valid_read(steps + (0 .. c->reference_count - 1)) &&
      \forall integer i; 0 <= i < c->reference_count ==>
        steps[i] == reference_at(c, i) - reference_before(c, i);

    predicate can_score(ranksum_channel *c, uint16_t **steps, integer k, uint16_t *memory) =
      steps == \null ? has_reference(c) : \valid_read(steps + k) && has_steps(c, steps[k], memory);

    predicate all_can_score(ranksum_config *config, uint16_t **steps, uint16_t *memory) =
      \forall integer k; 0 <= k < config->channel_count ==>
        can_score(config->channels + k, steps, k, memory);

    // With first_word(j + 1) in its place, the provers would unfold the layout without end.
    predicate is_next(integer j, integer k) = k == j + 1;

    predicate is_given(ranksum_config *config) =
      \valid_read(config) && first_word(0) == 0 &&
      (\forall integer k; 0 <= k < config->channel_count ==> \valid_read(config->channels + k)) &&
      \forall integer j, k; 0 <= j < config->channel_count && is_next(j, k) ==>
        first_word(k) == first_word(j) + 3 + config->channels[j].window;

    predicate is_sorted(ranksum_channel *c, integer n) =
      \forall integer i, j; 0 <= i <= j < n ==> reference_at(c, i) <= reference_at(c, j);

    predicate is_sound(ranksum_channel *c) =
      1 <= c->window && c->window + c->reference_count <= 250 &&
      c->transform <= RANKSUM_GROWING && is_sorted(c, c->reference_count);

    predicate are_checked(ranksum_config *config, integer n) =
      (\forall integer k; 0 <= k < n ==>
         is_sound(config->channels + k) && 0 <= first_word(k) &&
         config->channels[k].attribute < config->attribute_count) &&
      \forall integer j, k; 0 <= j < k <= n ==>
        first_word(j) + 3 + config->channels[j].window <= first_word(k);

    predicate is_set_up(ranksum_config *config, uint16_t *memory) =
      is_given(config) && config->channel_count > 0 && config->attribute_count > 0 &&
      are_checked(config, config->channel_count) &&
      \valid(memory + (0 .. first_word(config->channel_count) - 1));
*/
