/* Shifts, masks and casts as arithmetic, which the provers do not find alone.
 * SPDX-License-Identifier: MIT
 *
 * Each lemma is a ghost function. Its body is its proof, and a call applies it.
 */
#include <stdint.h>

/* The names keep WP from simplifying a step away before the prover sees it. */
/*@ logic integer down(integer x, integer n) = x >> n;
    logic integer up(integer x, integer n) = x << n;
    logic integer either(integer x, integer y) = x | y;
    predicate has_bit(integer x, integer k) = (x & (1 << k)) != 0;
*/

/* clang-format off */
#define SCALES(x, n) (up(x, n) == x * (1 << (n)) && 0 <= x - down(x, n) * (1 << (n)) < 1 << (n))
#define ALL_SCALE(n) (\forall integer x; 0 <= x ==> SCALES(x, n))
#define COMPOSE(m, n) (\forall integer x; 0 <= x ==> \
    down(down(x, m), n) == down(x, m + n) && up(up(x, m), n) == up(x, m + n) && SCALES(x, m + n))
/* clang-format on */

/*@ ghost
    /@ assigns \nothing;
       ensures ALL_SCALE(15) && ALL_SCALE(16) && ALL_SCALE(32);
    @/
    void shifts_scale(void)
    {
        /@ assert ALL_SCALE(1); @/
        /@ assert COMPOSE(1, 1); @/
        /@ assert COMPOSE(2, 1); @/
        /@ assert COMPOSE(3, 3); @/
        /@ assert COMPOSE(6, 6); @/
        /@ assert COMPOSE(12, 3); @/
        /@ assert COMPOSE(15, 1); @/
        /@ assert COMPOSE(16, 16); @/
    }
*/

/*@ ghost
    /@ assigns \nothing;
       ensures has_bit(x, 0) ? x == 2 * down(x, 1) + 1 : x == 2 * down(x, 1);
    @/
    void split_lowest_bit(uint64_t x)
    {
        /@ assert \let even = up(down(x, 1), 1);
             even == 2 * down(x, 1) && (x == even || x == even + 1) && !has_bit(even, 0);
        @/
        /@ assert \let even = up(down(x, 1), 1); either(even, 1) == even + 1; @/
        /@ assert \let even = up(down(x, 1), 1); has_bit(either(even, 1), 0); @/
    }
*/

/*@ ghost
    /@ requires \forall integer k; 0 <= k ==> (has_bit(a, k) <==> has_bit(b, k));
       assigns \nothing;
       ensures a == b;
    @/
    void same_bits_are_equal(uint64_t a, uint64_t b)
    {
        /@ loop invariant \forall integer k; 0 <= k ==> (has_bit(a, k) <==> has_bit(b, k));
           loop invariant a == b ==> \at(a == b, Pre);
           loop assigns a, b;
           loop variant a + b;
        @/
        while (a != b) {
            split_lowest_bit(a);
            split_lowest_bit(b);
            /@ assert a / 2 == down(a, 1) && b / 2 == down(b, 1); @/
            /@ assert \forall integer k; 0 <= k ==>
                 (has_bit(down(a, 1), k) <==> has_bit(a, k + 1)) &&
                 (has_bit(down(b, 1), k) <==> has_bit(b, k + 1));
            @/
            a /= 2;
            b /= 2;
        }
    }
*/

/*@ ghost
    /@ requires \forall integer k; 0 <= k ==> !(has_bit(a, k) && has_bit(b, k));
       requires \forall integer k; 0 <= k ==> (has_bit(sum, k) <==> has_bit(a, k) || has_bit(b, k));
       assigns \nothing;
       ensures sum == a + b;
    @/
    void disjoint_bits_add(uint64_t sum, uint64_t a, uint64_t b)
    {
        same_bits_are_equal(a & b, 0);
        same_bits_are_equal(a | b, sum);
    }
*/

/*@ ghost
    /@ assigns \nothing;
       ensures (a | (uint32_t)(b << 16) | (uint64_t)(c << 32)) == a + 0x10000 * b + 0x100000000 * c;
    @/
    void join_words(uint16_t a, uint16_t b, uint16_t c)
    {
        shifts_scale();
        /@ assert up(b, 16) == 0x10000 * b && up(c, 32) == 0x100000000 * c; @/
        const uint32_t middle = (uint32_t)b << 16;
        const uint64_t top = (uint64_t)c << 32;
        disjoint_bits_add(a | middle, a, middle);
        disjoint_bits_add(a | middle | top, a | middle, top);
    }
*/

/*@ ghost
    /@ assigns \nothing;
       ensures x == 0x10000 * (x >> 16) + (uint16_t)x;
    @/
    void split_at_bit_16(uint64_t x)
    {
        shifts_scale();
        /@ assert 0 <= up(down(x, 16), 16) == 0x10000 * down(x, 16) <= x; @/
        disjoint_bits_add(x, x >> 16 << 16, (uint16_t)x);
    }
*/

/*@ ghost
    /@ requires x <= 0xFFFFFFFFFFFF;
       assigns \nothing;
       ensures x == (uint16_t)x + 0x10000 * (uint16_t)(x >> 16) + 0x100000000 * (uint16_t)(x >> 32);
    @/
    void split_in_words(uint64_t x)
    {
        split_at_bit_16(x);
        split_at_bit_16(x >> 16);
    }
*/

/* WP rewrites the left side as a mask once it knows n. */
/*@ ghost
    /@ assigns \nothing;
       ensures (uint32_t)x >> n == 0 <==> down((uint32_t)x, n) == 0;
    @/
    void name_the_shift(uint64_t x, int n) {}
*/

/*@ ghost
    /@ assigns \nothing;
       ensures (uint32_t)(x >> 32) >> 16 != 0 <==> x > 0xFFFFFFFFFFFF;
    @/
    void find_top_word(uint64_t x)
    {
        shifts_scale();
        /@ assert 0 <= down(x, 32) <= 0xFFFFFFFF && SCALES(down(x, 32), 16); @/
        name_the_shift(x >> 32, 16);
    }
*/

/*@ ghost
    /@ assigns \nothing;
       ensures \forall integer k; 0 <= k ==> (has_bit(0x7FFF, k) <==> k < 15);
    @/
    void read_the_mask(void)
    {
        shifts_scale();
        uint64_t rest = 0x7FFF;
        /@ loop invariant 0 <= i <= 15 && rest == down(0x7FFF, i) && rest + 1 == up(1, 15 - i);
           loop invariant \forall integer k; 0 <= k < i ==> has_bit(0x7FFF, k);
           loop assigns i, rest;
           loop variant 15 - i;
        @/
        for (int i = 0; i < 15; i++) {
            /@ assert rest + 1 == up(up(1, 14 - i), 1) == 2 * up(1, 14 - i); @/
            split_lowest_bit(rest);
            /@ assert has_bit(rest, 0) && has_bit(0x7FFF, i); @/
            rest >>= 1;
        }
        /@ assert \forall integer k; 15 <= k ==>
             !has_bit(down(0x7FFF, 15), k - 15) && !has_bit(0x7FFF, k);
        @/
    }
*/

/*@ ghost
    /@ assigns \nothing;
       ensures x >> 15 == x / 0x8000 && (x & 0x7FFF) == x % 0x8000;
    @/
    void split_at_bit_15(uint32_t x)
    {
        shifts_scale();
        read_the_mask();
        /@ assert \forall integer k; 0 <= k ==>
             (has_bit(x & 0x7FFF, k) <==> has_bit(x, k) && has_bit(0x7FFF, k));
        @/
        /@ assert 0 <= up(down(x, 15), 15) == 0x8000 * down(x, 15) <= x; @/
        disjoint_bits_add(x, x >> 15 << 15, x & 0x7FFFu);
    }
*/
