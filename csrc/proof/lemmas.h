/* Inductions and bounds that contracts.h calls on. SPDX-License-Identifier: MIT
 *
 * Each lemma is a ghost function. Its body is its proof, and a call applies it.
 */
#include "bits.h"
#include "definition.h"

#define DONE (config->channel_count - left) /* the channels that an update has been through */

/*@ predicate brackets(ranksum_channel *c, integer n, integer sample, integer low, integer high,
                       integer span) =
      0 <= low <= n - span && 0 <= high <= n - span &&
      (low == 0 || reference_at(c, low) < sample) &&
      (high == 0 || reference_at(c, high) <= sample) &&
      (low + span == n || reference_at(c, low + span) >= sample) &&
      (high + span == n || reference_at(c, high + span) > sample);
*/

/*@ ghost
    /@ requires is_sorted(c, n) && brackets(c, n, sample, low, high, 1);
       assigns \nothing;
       ensures score(c, n, sample) == low + (reference_at(c, low) < sample ? 1 : 0) +
                                      high + (reference_at(c, high) <= sample ? 1 : 0);
    @/
    void count_sorted(const ranksum_channel *c, int n, uint32_t sample, int low, int high)
    {
        /@ loop invariant 0 <= i <= n && score(c, i, sample) ==
             \min(i, low + (reference_at(c, low) < sample ? 1 : 0)) +
             \min(i, high + (reference_at(c, high) <= sample ? 1 : 0));
           loop assigns i;
           loop variant n - i;
        @/
        for (int i = 0; i < n; i++) {}
    }
*/

/*@ ghost
    /@ requires 0 <= references && 0 <= window && references + window <= 250;
       assigns \nothing;
       ensures \forall integer ranked, scores;
         0 <= ranked <= window && 0 <= scores <= 2 * references * window ==>
         scores < 0x8000 && 0 <= formula(ranked, scores) <= 62750;
    @/
    void bound_the_formula(int references, int window)
    {
        /@ assert references * window <= (250 - window) * window; @/
        /@ assert \forall integer ranked; 0 <= ranked <= window ==>
             0 <= ranked * ranked <= window * window;
        @/
        /@ assert (250 - window) * window <= 125 * 125 && (501 - window) * window <= 62750; @/
    }
*/

/*@ ghost
    /@ assigns \nothing;
       ensures \forall integer ranked, scores; 0 <= formula(ranked, scores) <= 62750 ==>
         0 <= weight * formula(ranked, scores) <= 255 * 62750;
    @/
    void bound_the_product(uint8_t weight) {}
*/

/*@ ghost
    /@ requires 0 <= references && 0 <= window && references + window <= 250;
       assigns \nothing;
       ensures \let ranked = count_ranked(c, window);
         \let scores = total_score(c, references, window);
         0 <= ranked <= 250 && 0 <= scores < 0x8000 &&
         0 <= formula(ranked, scores) <= 62750;
    @/
    void bound_the_window(const ranksum_channel *c, int references, int window)
    {
        /@ loop invariant 0 <= i <= references &&
             \forall integer sample; 0 <= score(c, i, sample) <= 2 * i;
           loop assigns i;
           loop variant references - i;
        @/
        for (int i = 0; i < references; i++) {}
        /@ loop invariant 0 <= count_ranked(c, i) <= i <= window &&
             0 <= total_score(c, references, i) <= 2 * references * i;
           loop assigns i;
           loop variant window - i;
        @/
        for (int i = 0; i < window; i++) {}
        bound_the_formula(references, window);
    }
*/

/*@ ghost
    /@ requires \valid_read(c) && c->window + c->reference_count <= 250;
       requires slots == slots_total(c, c->reference_count, c->window);
       assigns \nothing;
       ensures slots < 251 * 0x8000 && 0 <= contribution_of(c) <= 255 * 62750;
       ensures (uint32_t)(c->weight * half_ranks_in(slots)) == contribution_of(c);
    @/
    void read_the_total(const ranksum_channel *c, uint32_t slots)
    {
        bound_the_window(c, c->reference_count, c->window);
        /@ assert slots / 0x8000 == count_ranked(c, c->window) &&
             slots % 0x8000 == total_score(c, c->reference_count, c->window);
        @/
        bound_the_product(c->weight);
    }
*/
