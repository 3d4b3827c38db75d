/* The core's contracts, in the terms of definition.h. SPDX-License-Identifier: MIT
 *
 * They stand apart so that ranksum.c stays readable. `vectors verify --prove` puts
 * each into a copy of it, at the first place that fits its heading. The parts of
 * one function's contract are joined.
 *
 * The claims are the contracts of the functions whose names begin with ranksum_.
 * The rest are steps toward them. What init ensures, or empty_windows and attach
 * together, the first update requires. What an update ensures of AFTER, the next
 * requires of BEFORE.
 *
 * `k <= n && k != n` means `k < n`, and shows the prover where to split cases.
 */

/* Before ascending */
/*@ requires \valid_read(values + (0 .. count - 1));
    assigns \nothing;
    ensures \result != 0 ==> \forall integer j, k; 0 <= j <= k < count ==> values[j] <= values[k];
*/

/* In ascending, before `for (` */
/*@ loop invariant 0 <= i <= count &&
      \forall integer j, k; 0 <= j <= k < i ==> values[j] <= values[k] <= least;
    loop assigns i, least;
    loop variant count - i;
*/

/* Before takes_rank */
/*@ assigns \nothing;
    ensures \result != 0 <==> kept(zeros, sample) != NONE;
*/

/* Before sample_of */
/*@ requires transform <= RANKSUM_GROWING;
    assigns \nothing;
    ensures is_the_transform: \result == transformed(transform, last, reading);
*/

/* Before slot_of */
/*@ requires has_reference(channel) && is_sound(channel);
    assigns \nothing;
    ensures is_the_score: \result <= 0xFFFF &&
      \result == slot_for(channel, channel->reference_count, kept(channel->zeros, sample));
*/

/* In slot_of, before `for (` */
/*@ loop invariant brackets_the_sample:
      \let low = below - channel->reference;
      \let high = not_above - channel->reference;
      below == channel->reference + low && not_above == channel->reference + high &&
      1 <= span && half == span / 2 &&
      brackets(channel, channel->reference_count, sample, low, high, span);
    loop assigns half, span, below, not_above;
    loop variant span;
*/

/* In slot_of, before `if (below[half]` */
/*@ assert below[half] == reference_at(channel, below - channel->reference + half) &&
      not_above[half] == reference_at(channel, not_above - channel->reference + half);
*/

/* In slot_of, before `return slot;` */
/*@ ghost count_sorted(channel, channel->reference_count, sample, below - channel->reference,
                       not_above - channel->reference);
*/

/* Before slot_by_steps */
/*@ requires \valid_read(channel) && is_sound(channel);
    requires \valid_read(steps + (0 .. channel->reference_count - 1));
    requires \forall integer i; 0 <= i < channel->reference_count ==>
      steps[i] == reference_at(channel, i) - reference_before(channel, i);
    assigns \nothing;
    ensures is_the_score: \result <= 0xFFFF &&
      \result == slot_for(channel, channel->reference_count, kept(channel->zeros, sample));
*/

/* In slot_by_steps, before `for (` */
/*@ loop invariant 0 <= i <= channel->reference_count && slot <= 0x8000 + 2 * i;
    loop invariant climbs: reference == reference_before(channel, i) <= 0xFFFF * i;
    loop invariant counts: slot == 0x8000 + score(channel, i, sample);
    loop assigns i, reference, slot;
    loop variant channel->reference_count - i;
*/

/* In slot_by_steps, before `slot += reference < sample` */
/*@ assert climbs: reference == reference_at(channel, i) && (unsigned)(i + 1) == i + 1; */

/* Before half_ranks_of */
/*@ requires slots < 251 * 0x8000;
    assigns \nothing;
    ensures is_the_formula: \result == half_ranks_in(slots);
*/

/* In half_ranks_of, before `const uint32_t ranked` */
/*@ ghost split_at_bit_15(slots); */

/* In half_ranks_of, before `return` */
/*@ ghost bound_the_formula(0, 250); */

/* In half_ranks_of, before `return` */
/*@ assert ranked <= 250 && (uint32_t)(ranked + 1) == ranked + 1 &&
      0 <= formula(ranked, 0) <= 62750;
*/

/* Before sum_of_slots */
/*@ requires \valid_read(channel) && \valid_read(memory + (0 .. 2 + channel->window));
    requires holds_window(AFTER, channel, memory);
    assigns \nothing;
    ensures is_the_total:
      \result == slots_total(channel, channel->reference_count, channel->window);
*/

/* In sum_of_slots, before `for (` */
/*@ loop invariant 0 <= i <= channel->window && slots <= 0xFFFF * i;
    loop invariant adds_up: slots == slots_total(channel, channel->reference_count, i);
    loop assigns i, slots;
    loop variant channel->window - i;
*/

/* Before push_reading */
/*@ requires \valid_read(channel) && is_sound(channel);
    requires can_score(channel, steps, number, memory);
    requires \valid(memory + (0 .. 2 + channel->window));
    requires reading <= RANKSUM_READING_MAX;
    requires holds(BEFORE, channel, memory) && moves(channel, reading);
    assigns memory[0 .. 2 + channel->window];
    ensures moves_the_window: holds(AFTER, channel, memory);
    ensures is_the_total:
      \result == slots_total(channel, channel->reference_count, channel->window);
*/

/* In push_reading, before `const uint64_t last` */
/*@ ghost join_words(memory[0], memory[1], memory[2]); */

/* In push_reading, before `memory[0] =` */
/*@ ghost split_in_words(reading); */

/* In push_reading, before `uint16_t *window` */
/*@ assert scores_the_newest:
      newest == slot_for(channel, channel->reference_count, sample_at(AFTER, channel, 0));
*/

/* In push_reading, before `for (` */
/*@ loop invariant 0 <= i < channel->window &&
      0 <= slots - newest <= 0xFFFF * (channel->window - 1 - i);
    loop invariant not_yet_moved: \forall integer age; 0 <= age <= i ==>
      window[age] == slot_for(channel, channel->reference_count, sample_at(BEFORE, channel, age));
    loop invariant moved: \forall integer age; i < age < channel->window ==>
      window[age] == slot_for(channel, channel->reference_count, sample_at(AFTER, channel, age));
    loop invariant adds_up:
      slots == newest + slots_total(channel, channel->reference_count, channel->window) -
               slots_total(channel, channel->reference_count, i + 1);
    loop assigns i, slots, window[1 .. channel->window - 1];
    loop variant i;
*/

/* In push_reading, before `window[i] =` */
/*@ assert sample_at(AFTER, channel, i) == sample_at(BEFORE, channel, i - 1) &&
      window[i - 1] == slot_for(channel, channel->reference_count, sample_at(AFTER, channel, i));
*/

/* In push_reading, before `slots += window[i]` */
/*@ assert keeps_the_moved: (unsigned)(i - 1) == i - 1 &&
      \forall integer age; i <= age < channel->window && age != i ==>
        window[age] == slot_for(channel, channel->reference_count, sample_at(AFTER, channel, age));
*/

/* Before check_channel */
/*@ requires has_reference(channel);
    assigns \nothing;
    ensures \result == RANKSUM_OK ==> is_sound(channel);
*/

/* Before over_48_bits */
/*@ assigns \nothing;
    ensures \result != 0 <==> reading > RANKSUM_READING_MAX;
*/

/* In over_48_bits, before `return` */
/*@ ghost find_top_word(reading); */

/* Before is_refused */
/*@ assigns \nothing;
    ensures reading <= RANKSUM_READING_MAX ==> \result == 0;
    ensures reading == RANKSUM_MISSING ==> \result == 0;
*/

/* Before ranksum_monitor_init */
/*@ requires \valid(monitor) && is_given(config) && \valid(memory + (0 .. words - 1));
    requires \forall integer k; 0 <= k < config->channel_count ==>
      has_reference(config->channels + k);
    requires \forall ranksum_channel *c; last_reading(BEFORE, c) == RANKSUM_READING_MAX;
    requires \forall ranksum_channel *c, integer age; sample_at(BEFORE, c, age) == NONE;
    ensures starts_down: monitor->statistic == 0 && monitor->warning == 0;
    ensures sets_up: \result == RANKSUM_OK ==>
      monitor->config == config && monitor->memory == memory && is_set_up(config, memory);
    ensures empties_the_windows: \result == RANKSUM_OK ==> all_hold(BEFORE, config, memory);
*/

/* In ranksum_monitor_init, before `for (unsigned i` */
/*@ loop invariant 0 <= i <= config->channel_count && used == first_word(i) &&
      used <= words && used <= 253 * i;
    loop invariant checks: are_checked(config, i);
    loop invariant empties: \forall integer k; 0 <= k < i ==>
      holds(BEFORE, config->channels + k, memory + first_word(k));
    loop assigns i, used, memory[0 .. words - 1];
    loop variant config->channel_count - i;
*/

/* In ranksum_monitor_init, before `const ranksum_status status` */
/*@ assert has_reference(channel) && is_next(i, i + 1) &&
      first_word(i + 1) == first_word(i) + 3 + channel->window;
*/

/* In ranksum_monitor_init, before `for (unsigned word` */
/*@ assert checks: \forall integer j; 0 <= j <= i ==>
      first_word(j) + 3 + config->channels[j].window <= first_word(i + 1);
*/

/* In ranksum_monitor_init, before `for (unsigned word` */
/*@ assert checks: are_checked(config, i + 1); */

/* In ranksum_monitor_init, before `for (unsigned word` */
/*@ loop invariant 0 <= word <= 3 + channel->window && used == first_word(i) + word <= words;
    loop invariant fills: \forall integer j; first_word(i) <= j < used ==>
      memory[j] == (j < first_word(i) + 3 ? 0xFFFF : 0);
    loop assigns word, used, memory[first_word(i) .. words - 1];
    loop variant 3 + channel->window - word;
*/

/* In ranksum_monitor_init, ranksum_empty_windows, after `used++; }` */
/*@ assert \let own = memory + first_word(i);
      own[0] == 0xFFFF && own[1] == 0xFFFF && own[2] == 0xFFFF &&
      \forall integer age; 0 <= age < channel->window ==> own[3 + age] ==
        slot_for(channel, channel->reference_count, sample_at(BEFORE, channel, age));
*/

/* In ranksum_monitor_init, ranksum_empty_windows, after `used++; }` */
/*@ assert empties_this_one: holds(BEFORE, channel, memory + first_word(i)); */

/* In ranksum_monitor_init, ranksum_empty_windows, after `used++; }` */
/*@ assert keeps_the_rest: \forall integer k; 0 <= k < i ==>
      holds(BEFORE, config->channels + k, memory + first_word(k));
*/

/* Before update */
/*@ requires all_can_score(monitor->config, steps, monitor->memory); */

/* Before ranksum_monitor_update */
/*@ requires all_can_score(monitor->config, \null, monitor->memory); */

/* Before ranksum_monitor_update_by_steps */
/*@ requires steps != \null && all_can_score(monitor->config, steps, monitor->memory); */

/* Before update, ranksum_monitor_update, ranksum_monitor_update_by_steps */
/*@ requires \valid(monitor) && is_set_up(monitor->config, monitor->memory);
    requires all_hold(BEFORE, monitor->config, monitor->memory);
    requires count == monitor->config->attribute_count && \valid_read(readings + (0 .. count - 1));
    requires \forall integer i; 0 <= i < count ==>
      readings[i] <= RANKSUM_READING_MAX || readings[i] == RANKSUM_MISSING;
    requires \forall integer k; 0 <= k < monitor->config->channel_count ==>
      takes(monitor->config->channels + k, readings[monitor->config->channels[k].attribute]);
    assigns monitor->statistic, monitor->warning,
      monitor->memory[0 .. first_word(monitor->config->channel_count) - 1];
    ensures succeeds: \result == RANKSUM_OK;
    ensures holds_the_windows: all_hold(AFTER, monitor->config, monitor->memory);
    ensures is_the_statistic: monitor->statistic ==
      statistic_of(monitor->config->channels, monitor->config->channel_count);
    ensures warns_if_over: over_limit(monitor->config, monitor->config->channel_count) ?
      monitor->warning == 1 : monitor->warning == \old(monitor->warning);
*/

/* In update, before `do {` */
/*@ loop invariant 0 < count <= \at(count, Pre);
    loop assigns count;
    loop variant count;
*/

/* In update, before `do { const uint64_t reading` */
/*@ loop invariant walks:
      0 < left <= config->channel_count &&
      channel == config->channels + DONE && memory == monitor->memory + first_word(DONE);
    loop invariant done: \forall integer k; 0 <= k < DONE ==>
      holds(AFTER, config->channels + k, monitor->memory + first_word(k));
    loop invariant to_do: \forall integer k; DONE <= k < config->channel_count ==>
      holds(BEFORE, config->channels + k, monitor->memory + first_word(k));
    loop invariant adds_up: statistic == statistic_of(config->channels, DONE) &&
      statistic <= DONE * 255 * 62750;
    loop invariant warns_so_far: over_limit(config, DONE) ?
      monitor->warning == 1 : monitor->warning == \at(monitor->warning, Pre);
    loop assigns channel, left, memory, statistic, monitor->warning,
      monitor->memory[0 .. first_word(config->channel_count) - 1];
    loop variant left;
*/

/* In update, before `const uint64_t reading` */
/*@ assert \valid_read(channel) && is_sound(channel) &&
      channel->attribute < config->attribute_count && is_next(DONE, DONE + 1) &&
      first_word(DONE + 1) == first_word(DONE) + 3 + channel->window &&
      first_word(config->channel_count - (unsigned)(left - 1)) == first_word(DONE + 1) &&
      (unsigned)(left - 1) == left - 1 && (unsigned)(3 + channel->window) == 3 + channel->window;
*/

/* In update, before `const uint32_t slots` */
/*@ assert number == DONE && can_score(channel, steps, number, memory); */

/* In update, before `const uint32_t slots` */
/*@ assert takes(channel, reading) && holds(BEFORE, channel, memory) &&
      0 <= first_word(DONE) && first_word(DONE + 1) <= first_word(config->channel_count);
*/

/* In update, before `memory = &memory[` */
/*@ assert holds(AFTER, channel, memory) &&
      slots == slots_total(channel, channel->reference_count, channel->window);
*/

/* In update, before `memory = &memory[` */
/*@ assert keeps_the_done: \forall integer k; 0 <= k <= DONE && k != DONE ==>
      holds(AFTER, config->channels + k, monitor->memory + first_word(k));
*/

/* In update, before `memory = &memory[` */
/*@ assert keeps_the_rest: \forall integer k; DONE < k < config->channel_count ==>
      holds(BEFORE, config->channels + k, monitor->memory + first_word(k));
*/

/* In update, before `const uint32_t contribution` */
/*@ ghost read_the_total(channel, slots); */

/* In update, before `statistic +=` */
/*@ assert is_the_contribution: contribution == contribution_of(channel); */

/* Before ranksum_empty_windows */
/*@ requires is_set_up(config, memory);
    requires \forall ranksum_channel *c; last_reading(BEFORE, c) == RANKSUM_READING_MAX;
    requires \forall ranksum_channel *c, integer age; sample_at(BEFORE, c, age) == NONE;
    assigns memory[0 .. first_word(config->channel_count) - 1];
    ensures empties_the_windows: all_hold(BEFORE, config, memory);
*/

/* In ranksum_empty_windows, before `for (unsigned i` */
/*@ loop invariant 0 <= i <= config->channel_count && used == first_word(i) && used <= 253 * i;
    loop invariant empties: \forall integer k; 0 <= k < i ==>
      holds(BEFORE, config->channels + k, memory + first_word(k));
    loop assigns i, used, memory[0 .. first_word(config->channel_count) - 1];
    loop variant config->channel_count - i;
*/

/* In ranksum_empty_windows, before `for (unsigned word` */
/*@ assert \valid_read(channel) && is_sound(channel) && is_next(i, i + 1) &&
      first_word(i + 1) == first_word(i) + 3 + channel->window &&
      first_word(i + 1) <= first_word(config->channel_count);
*/

/* In ranksum_empty_windows, before `for (unsigned word` */
/*@ loop invariant 0 <= word <= 3 + channel->window && used == first_word(i) + word;
    loop invariant fills: \forall integer j; first_word(i) <= j < used ==>
      memory[j] == (j < first_word(i) + 3 ? 0xFFFF : 0);
    loop assigns word, used, memory[first_word(i) .. first_word(config->channel_count) - 1];
    loop variant 3 + channel->window - word;
*/

/* Before ranksum_monitor_attach */
/*@ requires \valid(monitor);
    assigns *monitor;
    ensures sets_up: monitor->config == config && monitor->memory == memory;
    ensures starts_down: monitor->warning == 0;
*/
