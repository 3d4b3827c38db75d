/* Written by `ranksum vectors generate`: vectors.json, for ranksum_runner.c. */
#ifndef RANKSUM_VECTORS_H
#define RANKSUM_VECTORS_H

#include <stddef.h>

#define RANKSUM_VECTORS_VERSION 2
#define RANKSUM_VECTOR_COUNT 188u
#define RANKSUM_SESSION_CHANNELS 30u
#define RANKSUM_SESSION_ATTRIBUTES 201u
#define RANKSUM_SESSION_REFERENCES 249u
#define RANKSUM_SESSION_WORDS 266u

typedef struct {
    const char *id;
    const char *flags;
    const char *const *lines; /* a request and its reply, and so on, then null */
    unsigned protocol;        /* the version that the case needs */
} ranksum_vector;

static const char *const ranksum_case_0[] = { /* sort/empty */
    "sort", "0",
    NULL};
static const char *const ranksum_case_1[] = { /* sort/one */
    "sort 7", "0 7",
    NULL};
static const char *const ranksum_case_2[] = { /* sort/reversed */
    "sort 5 4 3 2 1", "0 1 2 3 4 5",
    NULL};
static const char *const ranksum_case_3[] = { /* sort/repeats */
    "sort 2 0 2 1 0 2", "0 0 0 1 2 2 2",
    NULL};
static const char *const ranksum_case_4[] = { /* sort/largest */
    "sort 8f e2 46 7d f1 23 51 59 c3 7f 23 6f ab 4d a9 3 29 32 8f cf e4 61 84 57 b9 54 3a 74 93 1b 85 d4 9b be 38 d7 4 2d c3 a1 96 b6 2b 11 d0 7 a3 90 9d dc 9 dc 15 3 e0 87 a4 5b 83 8d de d1 a7 ff 94 9d 12 57 81 5c 6c 64 fe f 7d 70 23 90 ef 7e 91 bc d7 82 c8 c 89 4f f2 a2 93 c2 30 e2 7a 79 97 16 60 d3 23 23 13 5d dd 64 e4 f fc 21 35 f9 d 23 4f d0 2f 55 18 6b 1a 52 8c 2f f4 78 93 5c 64 74 f4 81 79 be f4 aa 6a cc 4 fe ab 63 13 72 da 52 8a 7e f5 96 da a2 f2 cb ab 84 97 3f c5 c7 63 4b 7e e2 73 83 ae ef 21 20 17 fb f2 23 64 91 4f 9d eb 41 33 d9 99 c4 17 1b e5 5e d5 d8 9c 44 75 4b ef f7 9b 86 6e 69 46 a2 37 22 45 f6 21 1d 14 a8 74 69 a a1 1e e b1 c2 3f a4 2 8c cc 55 9 10 7d a9 86 4a 63 3f d5 2d 58 76 1b 15 20 a5 f 15 f3 7e ce 67 4a 24 e2 85", "0 2 3 3 4 4 7 9 9 a c d e f f f 10 11 12 13 13 14 15 15 15 16 17 17 18 1a 1b 1b 1b 1d 1e 20 20 21 21 21 22 23 23 23 23 23 23 23 24 29 2b 2d 2d 2f 2f 30 32 33 35 37 38 3a 3f 3f 3f 41 44 45 46 46 4a 4a 4b 4b 4d 4f 4f 4f 51 52 52 54 55 55 57 57 58 59 5b 5c 5c 5d 5e 60 61 63 63 63 64 64 64 64 67 69 69 6a 6b 6c 6e 6f 70 72 73 74 74 74 75 76 78 79 79 7a 7d 7d 7d 7e 7e 7e 7e 7f 81 81 82 83 83 84 84 85 85 86 86 87 89 8a 8c 8c 8d 8f 8f 90 90 91 91 93 93 93 94 96 96 97 97 99 9b 9b 9c 9d 9d 9d a1 a1 a2 a2 a2 a3 a4 a4 a5 a7 a8 a9 a9 aa ab ab ab ae b1 b6 b9 bc be be c2 c2 c3 c3 c4 c5 c7 c8 cb cc cc ce cf d0 d0 d1 d3 d4 d5 d5 d7 d7 d8 d9 da da dc dc dd de e0 e2 e2 e2 e2 e4 e4 e5 eb ef ef ef f1 f2 f2 f2 f3 f4 f4 f4 f5 f6 f7 f9 fb fc fe fe ff",
    NULL};
static const char *const ranksum_case_5[] = { /* sort/high-bit */
    "sort ffffffff 80000000 7fffffff 1", "0 1 7fffffff 80000000 ffffffff",
    NULL};
static const char *const ranksum_case_6[] = { /* rank/distinct */
    "rank 3 5 9", "0 2 4 6",
    NULL};
static const char *const ranksum_case_7[] = { /* rank/three-tied */
    "rank 1 4 4 4 8", "0 2 6 6 6 a",
    NULL};
static const char *const ranksum_case_8[] = { /* rank/two-tied */
    "rank 4 4 8 9 9", "0 3 3 6 9 9",
    NULL};
static const char *const ranksum_case_9[] = { /* rank/largest */
    "rank 0 1 2 3 4 5 6 7 8 9 a b c d e f 10 11 12 13 14 15 16 17 18 19 1a 1b 1c 1d 1e 1f 20 21 22 23 24 25 26 27 28 29 2a 2b 2c 2d 2e 2f 30 31 32 33 34 35 36 37 38 39 3a 3b 3c 3d 3e 3f 40 41 42 43 44 45 46 47 48 49 4a 4b 4c 4d 4e 4f 50 51 52 53 54 55 56 57 58 59 5a 5b 5c 5d 5e 5f 60 61 62 63 64 65 66 67 68 69 6a 6b 6c 6d 6e 6f 70 71 72 73 74 75 76 77 78 79 7a 7b 7c 7d 7e 7f 80 81 82 83 84 85 86 87 88 89 8a 8b 8c 8d 8e 8f 90 91 92 93 94 95 96 97 98 99 9a 9b 9c 9d 9e 9f a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 aa ab ac ad ae af b0 b1 b2 b3 b4 b5 b6 b7 b8 b9 ba bb bc bd be bf c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 ca cb cc cd ce cf d0 d1 d2 d3 d4 d5 d6 d7 d8 d9 da db dc dd de df e0 e1 e2 e3 e4 e5 e6 e7 e8 e9 ea eb ec ed ee ef f0 f1 f2 f3 f4 f5 f6 f7 f8 f9", "0 2 4 6 8 a c e 10 12 14 16 18 1a 1c 1e 20 22 24 26 28 2a 2c 2e 30 32 34 36 38 3a 3c 3e 40 42 44 46 48 4a 4c 4e 50 52 54 56 58 5a 5c 5e 60 62 64 66 68 6a 6c 6e 70 72 74 76 78 7a 7c 7e 80 82 84 86 88 8a 8c 8e 90 92 94 96 98 9a 9c 9e a0 a2 a4 a6 a8 aa ac ae b0 b2 b4 b6 b8 ba bc be c0 c2 c4 c6 c8 ca cc ce d0 d2 d4 d6 d8 da dc de e0 e2 e4 e6 e8 ea ec ee f0 f2 f4 f6 f8 fa fc fe 100 102 104 106 108 10a 10c 10e 110 112 114 116 118 11a 11c 11e 120 122 124 126 128 12a 12c 12e 130 132 134 136 138 13a 13c 13e 140 142 144 146 148 14a 14c 14e 150 152 154 156 158 15a 15c 15e 160 162 164 166 168 16a 16c 16e 170 172 174 176 178 17a 17c 17e 180 182 184 186 188 18a 18c 18e 190 192 194 196 198 19a 19c 19e 1a0 1a2 1a4 1a6 1a8 1aa 1ac 1ae 1b0 1b2 1b4 1b6 1b8 1ba 1bc 1be 1c0 1c2 1c4 1c6 1c8 1ca 1cc 1ce 1d0 1d2 1d4 1d6 1d8 1da 1dc 1de 1e0 1e2 1e4 1e6 1e8 1ea 1ec 1ee 1f0 1f2 1f4",
    NULL};
static const char *const ranksum_case_10[] = { /* rank/wide */
    "rank 0 10000 10000 20000 80000000", "0 2 5 5 8 a",
    NULL};
static const char *const ranksum_case_11[] = { /* rank/empty */
    "rank", "0",
    NULL};
static const char *const ranksum_case_12[] = { /* sum/paper */
    "sum 0 6 1 2 2 3 5 7 1 1 1 1 1 1 1 1 2 2 2 4", "0 9e",
    NULL};
static const char *const ranksum_case_13[] = { /* sum/half */
    "sum 0 1 4 4", "0 3",
    NULL};
static const char *const ranksum_case_14[] = { /* sum/empty */
    "sum 0 0 1", "0 0",
    "sum 0 2 3 1", "0 6",
    NULL};
static const char *const ranksum_case_15[] = { /* sum/zeros-dropped */
    "sum 0 5 0 0 0 0 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", "0 2",
    NULL};
static const char *const ranksum_case_16[] = { /* sum/zeros-kept */
    "sum 1 2 0 1 0 0 2", "0 c",
    NULL};
static const char *const ranksum_case_17[] = { /* sum/high-bit */
    "sum 0 1 80000000 1 7fffffff 80000000 ffffffff", "0 7",
    NULL};
static const char *const ranksum_case_18[] = { /* sum/default-size */
    "sum 0 5 9 9 9 9 9 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "0 212",
    NULL};
static const char *const ranksum_case_19[] = { /* sum/largest */
    "sum 0 fa 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "0 f51e",
    NULL};
static const char *const ranksum_case_20[] = { /* sum/full-pool */
    "sum 0 1 3 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2 2", "0 1f4",
    NULL};
static const char *const ranksum_case_21[] = { /* sum/wide */
    "sum 0 2 10000 20000 1 10000 40000", "0 d",
    NULL};
static const char *const ranksum_case_22[] = { /* monitor/fresh */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "clear", "0 0 0 0",
    NULL};
static const char *const ranksum_case_23[] = { /* monitor/no-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    NULL};
static const char *const ranksum_case_24[] = { /* monitor/between */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    "update f", "0 4 0 4",
    "update 19", "0 6 0 6",
    "update 23", "0 8 0 8",
    "update 2d", "0 a 0 a",
    NULL};
static const char *const ranksum_case_25[] = { /* monitor/search-1 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 2", "0",
    "init", "0",
    "update 1", "0 2 0 2",
    "update 3", "0 4 0 4",
    NULL};
static const char *const ranksum_case_26[] = { /* monitor/search-2 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 2 4", "0",
    "init", "0",
    "update 1", "0 2 0 2",
    "update 3", "0 4 0 4",
    "update 5", "0 6 0 6",
    NULL};
static const char *const ranksum_case_27[] = { /* monitor/search-3 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 2 4 6", "0",
    "init", "0",
    "update 1", "0 2 0 2",
    "update 3", "0 4 0 4",
    "update 5", "0 6 0 6",
    "update 7", "0 8 0 8",
    NULL};
static const char *const ranksum_case_28[] = { /* monitor/search-7 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 2 4 6 8 a c e", "0",
    "init", "0",
    "update 1", "0 2 0 2",
    "update 3", "0 4 0 4",
    "update 7", "0 8 0 8",
    "update d", "0 e 0 e",
    "update f", "0 10 0 10",
    NULL};
static const char *const ranksum_case_29[] = { /* monitor/search-8 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 2 4 6 8 a c e 10", "0",
    "init", "0",
    "update 1", "0 2 0 2",
    "update 3", "0 4 0 4",
    "update 9", "0 a 0 a",
    "update f", "0 10 0 10",
    "update 11", "0 12 0 12",
    NULL};
static const char *const ranksum_case_30[] = { /* monitor/search-50 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 2 4 6 8 a c e 10 12 14 16 18 1a 1c 1e 20 22 24 26 28 2a 2c 2e 30 32 34 36 38 3a 3c 3e 40 42 44 46 48 4a 4c 4e 50 52 54 56 58 5a 5c 5e 60 62 64", "0",
    "init", "0",
    "update 1", "0 2 0 2",
    "update 3", "0 4 0 4",
    "update 33", "0 34 0 34",
    "update 63", "0 64 0 64",
    "update 65", "0 66 0 66",
    NULL};
static const char *const ranksum_case_31[] = { /* monitor/ties */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 1 1 1 2 5 5 9", "0",
    "init", "0",
    "update 1", "0 5 0 5",
    "update 2", "0 9 0 9",
    "update 5", "0 c 0 c",
    "update 9", "0 f 0 f",
    NULL};
static const char *const ranksum_case_32[] = { /* monitor/high-bit */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 1 7fffffff 80000000 ffffffff", "0",
    "init", "0",
    "update 2", "0 4 0 4",
    "update 1", "0 3 0 3",
    "update 7fffffff", "0 5 0 5",
    "update 80000000", "0 7 0 7",
    "update ffffffff", "0 9 0 9",
    NULL};
static const char *const ranksum_case_33[] = { /* monitor/wide-search */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 10000 20000 40000", "0",
    "init", "0",
    "update 1", "0 2 0 2",
    "update 10000", "0 3 0 3",
    "update 20000", "0 5 0 5",
    "update 40000", "0 7 0 7",
    "update 80000", "0 8 0 8",
    NULL};
static const char *const ranksum_case_34[] = { /* monitor/filling */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "update f", "0 4 0 4",
    "update 2d", "0 10 0 10",
    "update 5", "0 16 0 16",
    "update 2d", "0 26 0 26",
    NULL};
static const char *const ranksum_case_35[] = { /* monitor/sliding-2 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 19", "0 6 0 6",
    "update 23", "0 10 0 10",
    "update 5", "0 c 0 c",
    "update 19", "0 a 0 a",
    "update 5", "0 a 0 a",
    "update f", "0 8 0 8",
    NULL};
static const char *const ranksum_case_36[] = { /* monitor/sliding-5 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    "update 5", "0 6 0 6",
    "update 2d", "0 14 0 14",
    "update 19", "0 20 0 20",
    "update 19", "0 2e 0 2e",
    "update 5", "0 2e 0 2e",
    "update f", "0 30 0 30",
    "update 23", "0 2e 0 2e",
    "update 23", "0 30 0 30",
    "update 2d", "0 34 0 34",
    "update 5", "0 34 0 34",
    "update f", "0 34 0 34",
    NULL};
static const char *const ranksum_case_37[] = { /* monitor/sliding-8 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 8 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 23", "0 8 0 8",
    "update 19", "0 10 0 10",
    "update 5", "0 16 0 16",
    "update 19", "0 22 0 22",
    "update 2d", "0 34 0 34",
    "update 19", "0 44 0 44",
    "update 5", "0 52 0 52",
    "update 2d", "0 6a 0 6a",
    "update 2d", "0 6c 0 6c",
    "update 23", "0 6e 0 6e",
    "update 23", "0 74 0 74",
    "update 23", "0 76 0 76",
    "update 23", "0 74 0 74",
    "update 5", "0 70 0 70",
    "update f", "0 72 0 72",
    "update 2d", "0 72 0 72",
    "update 23", "0 70 0 70",
    "update 23", "0 70 0 70",
    NULL};
static const char *const ranksum_case_38[] = { /* monitor/zeros-dropped */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 19", "0 6 0 6",
    "update 0", "0 6 0 6",
    "update 0", "0 6 0 6",
    "update 0", "0 0 0 0",
    NULL};
static const char *const ranksum_case_39[] = { /* monitor/zeros-kept */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 1 3 1 0 0 0 3", "0",
    "init", "0",
    "update 0", "0 4 0 4",
    "update 4", "0 e 0 e",
    "update 0", "0 16 0 16",
    "update 0", "0 16 0 16",
    "update 0", "0 12 0 12",
    NULL};
static const char *const ranksum_case_40[] = { /* monitor/large-score */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 1 2 3 4 5 6 7 8 9 a b c d e f 10 11 12 13 14 15 16 17 18 19 1a 1b 1c 1d 1e 1f 20 21 22 23 24 25 26 27 28 29 2a 2b 2c 2d 2e 2f 30 31 32 33 34 35 36 37 38 39 3a 3b 3c 3d 3e 3f 40 41 42 43 44 45 46 47 48 49 4a 4b 4c 4d 4e 4f 50 51 52 53 54 55 56 57 58 59 5a 5b 5c 5d 5e 5f 60 61 62 63 64 65 66 67 68 69 6a 6b 6c 6d 6e 6f 70 71 72 73 74 75 76 77 78 79 7a 7b 7c 7d 7e 7f 80 81 82 83 84 85 86 87 88 89 8a 8b 8c 8d 8e 8f 90 91 92 93 94 95 96 97 98 99 9a 9b 9c 9d 9e 9f a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 aa ab ac ad ae af b0 b1 b2 b3 b4 b5 b6 b7 b8 b9 ba bb bc bd be bf c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 ca cb cc cd ce cf d0 d1 d2 d3 d4 d5 d6 d7 d8 d9 da db dc dd de df e0 e1 e2 e3 e4 e5 e6 e7 e8 e9 ea eb ec ed ee ef f0 f1 f2 f3 f4 f5 f6 f7 f8 f9", "0",
    "init", "0",
    "update 80", "0 101 0 101",
    "update 12c", "0 1f4 0 1f4",
    NULL};
static const char *const ranksum_case_41[] = { /* monitor/large-window */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 7d 1 0 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "0",
    "init", "0",
    "update 2", "0 fc 0 fc",
    "update 2", "0 1fa 0 1fa",
    "update 2", "0 2fa 0 2fa",
    "update 2", "0 3fc 0 3fc",
    "update 2", "0 500 0 500",
    "update 2", "0 606 0 606",
    "update 2", "0 70e 0 70e",
    "update 2", "0 818 0 818",
    "update 2", "0 924 0 924",
    "update 2", "0 a32 0 a32",
    "update 2", "0 b42 0 b42",
    "update 2", "0 c54 0 c54",
    "update 2", "0 d68 0 d68",
    "update 2", "0 e7e 0 e7e",
    "update 2", "0 f96 0 f96",
    "update 2", "0 10b0 0 10b0",
    "update 2", "0 11cc 0 11cc",
    "update 2", "0 12ea 0 12ea",
    "update 2", "0 140a 0 140a",
    "update 2", "0 152c 0 152c",
    "update 2", "0 1650 0 1650",
    "update 2", "0 1776 0 1776",
    "update 2", "0 189e 0 189e",
    "update 2", "0 19c8 0 19c8",
    "update 2", "0 1af4 0 1af4",
    "update 2", "0 1c22 0 1c22",
    "update 2", "0 1d52 0 1d52",
    "update 2", "0 1e84 0 1e84",
    "update 2", "0 1fb8 0 1fb8",
    "update 2", "0 20ee 0 20ee",
    "update 2", "0 2226 0 2226",
    "update 2", "0 2360 0 2360",
    "update 2", "0 249c 0 249c",
    "update 2", "0 25da 0 25da",
    "update 2", "0 271a 0 271a",
    "update 2", "0 285c 0 285c",
    "update 2", "0 29a0 0 29a0",
    "update 2", "0 2ae6 0 2ae6",
    "update 2", "0 2c2e 0 2c2e",
    "update 2", "0 2d78 0 2d78",
    "update 2", "0 2ec4 0 2ec4",
    "update 2", "0 3012 0 3012",
    "update 2", "0 3162 0 3162",
    "update 2", "0 32b4 0 32b4",
    "update 2", "0 3408 0 3408",
    "update 2", "0 355e 0 355e",
    "update 2", "0 36b6 0 36b6",
    "update 2", "0 3810 0 3810",
    "update 2", "0 396c 0 396c",
    "update 2", "0 3aca 0 3aca",
    "update 2", "0 3c2a 0 3c2a",
    "update 2", "0 3d8c 0 3d8c",
    "update 2", "0 3ef0 0 3ef0",
    "update 2", "0 4056 0 4056",
    "update 2", "0 41be 0 41be",
    "update 2", "0 4328 0 4328",
    "update 2", "0 4494 0 4494",
    "update 2", "0 4602 0 4602",
    "update 2", "0 4772 0 4772",
    "update 2", "0 48e4 0 48e4",
    "update 2", "0 4a58 0 4a58",
    "update 2", "0 4bce 0 4bce",
    "update 2", "0 4d46 0 4d46",
    "update 2", "0 4ec0 0 4ec0",
    "update 2", "0 503c 0 503c",
    "update 2", "0 51ba 0 51ba",
    "update 2", "0 533a 0 533a",
    "update 2", "0 54bc 0 54bc",
    "update 2", "0 5640 0 5640",
    "update 2", "0 57c6 0 57c6",
    "update 2", "0 594e 0 594e",
    "update 2", "0 5ad8 0 5ad8",
    "update 2", "0 5c64 0 5c64",
    "update 2", "0 5df2 0 5df2",
    "update 2", "0 5f82 0 5f82",
    "update 2", "0 6114 0 6114",
    "update 2", "0 62a8 0 62a8",
    "update 2", "0 643e 0 643e",
    "update 2", "0 65d6 0 65d6",
    "update 2", "0 6770 0 6770",
    "update 2", "0 690c 0 690c",
    "update 2", "0 6aaa 0 6aaa",
    "update 2", "0 6c4a 0 6c4a",
    "update 2", "0 6dec 0 6dec",
    "update 2", "0 6f90 0 6f90",
    "update 2", "0 7136 0 7136",
    "update 2", "0 72de 0 72de",
    "update 2", "0 7488 0 7488",
    "update 2", "0 7634 0 7634",
    "update 2", "0 77e2 0 77e2",
    "update 2", "0 7992 0 7992",
    "update 2", "0 7b44 0 7b44",
    "update 2", "0 7cf8 0 7cf8",
    "update 2", "0 7eae 0 7eae",
    "update 2", "0 8066 0 8066",
    "update 2", "0 8220 0 8220",
    "update 2", "0 83dc 0 83dc",
    "update 2", "0 859a 0 859a",
    "update 2", "0 875a 0 875a",
    "update 2", "0 891c 0 891c",
    "update 2", "0 8ae0 0 8ae0",
    "update 2", "0 8ca6 0 8ca6",
    "update 2", "0 8e6e 0 8e6e",
    "update 2", "0 9038 0 9038",
    "update 2", "0 9204 0 9204",
    "update 2", "0 93d2 0 93d2",
    "update 2", "0 95a2 0 95a2",
    "update 2", "0 9774 0 9774",
    "update 2", "0 9948 0 9948",
    "update 2", "0 9b1e 0 9b1e",
    "update 2", "0 9cf6 0 9cf6",
    "update 2", "0 9ed0 0 9ed0",
    "update 2", "0 a0ac 0 a0ac",
    "update 2", "0 a28a 0 a28a",
    "update 2", "0 a46a 0 a46a",
    "update 2", "0 a64c 0 a64c",
    "update 2", "0 a830 0 a830",
    "update 2", "0 aa16 0 aa16",
    "update 2", "0 abfe 0 abfe",
    "update 2", "0 ade8 0 ade8",
    "update 2", "0 afd4 0 afd4",
    "update 2", "0 b1c2 0 b1c2",
    "update 2", "0 b3b2 0 b3b2",
    "update 2", "0 b5a4 0 b5a4",
    "update 2", "0 b798 0 b798",
    "update 2", "0 b798 0 b798",
    NULL};
static const char *const ranksum_case_42[] = { /* monitor/first-reading */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 1388", "0 0 0 0",
    NULL};
static const char *const ranksum_case_43[] = { /* monitor/increment */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0", "0 0 0 0",
    "update f", "0 4 0 4",
    "update f", "0 0 0 0",
    "update 32", "0 8 0 8",
    NULL};
static const char *const ranksum_case_44[] = { /* monitor/counter-falls */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 64", "0 0 0 0",
    "update 3c", "0 0 0 0",
    "update 4b", "0 4 0 4",
    "update 0", "0 0 0 0",
    "update 5", "0 2 0 2",
    NULL};
static const char *const ranksum_case_45[] = { /* monitor/growing */
    "config 0 7fffffff 1 0", "0",
    "channel 0 2 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update f", "0 0 0 0",
    "update 19", "0 6 0 6",
    "update 19", "0 0 0 0",
    "update 5", "0 0 0 0",
    "update 23", "0 8 0 8",
    NULL};
static const char *const ranksum_case_46[] = { /* monitor/wide-reading */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update fffffffb", "0 0 0 0",
    "update 10000000a", "0 4 0 4",
    "update 10000000f", "0 2 0 2",
    "update 10000000f", "0 0 0 0",
    NULL};
static const char *const ranksum_case_47[] = { /* monitor/widest-reading */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update ffffffffffe6", "0 0 0 0",
    "update ffffffffffff", "0 6 0 6",
    "update ffffffffffff", "0 0 0 0",
    NULL};
static const char *const ranksum_case_48[] = { /* monitor/saturated-increment */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 1 1 0 1 7fffffff 80000000 ffffffff", "0",
    "init", "0",
    "update 0", "0 0 0 0",
    "update 100000000", "0 9 0 9",
    "update 10000000001", "0 9 0 9",
    NULL};
static const char *const ranksum_case_49[] = { /* monitor/saturated-level */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0 1 7fffffff 80000000 ffffffff", "0",
    "init", "0",
    "update 0", "0 0 0 0",
    "update 100000000", "0 9 0 9",
    "update 10000000001", "0 9 0 9",
    NULL};
static const char *const ranksum_case_50[] = { /* monitor/saturated-growing */
    "config 0 7fffffff 1 0", "0",
    "channel 0 2 0 1 1 0 1 7fffffff 80000000 ffffffff", "0",
    "init", "0",
    "update 0", "0 0 0 0",
    "update 100000000", "0 9 0 9",
    "update 10000000001", "0 9 0 9",
    NULL};
static const char *const ranksum_case_51[] = { /* monitor/missing */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update ffffffffffffffff", "0 0 0 0",
    "update 64", "0 0 0 0",
    "update 73", "0 4 0 4",
    "update ffffffffffffffff", "0 4 0 4",
    "update ffffffffffffffff", "0 4 0 4",
    "update 8c", "0 c 0 c",
    "update 8c", "0 6 0 6",
    NULL};
static const char *const ranksum_case_52[] = { /* monitor/weight */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 3 0 a 14 1e 28", "0",
    "channel 0 1 0 1 0 0 a 14 1e 28", "0",
    "init", "0",
    "update 19", "0 12 0 12 0",
    NULL};
static const char *const ranksum_case_53[] = { /* monitor/attributes */
    "config 0 7fffffff 3 0", "0",
    "channel 2 1 0 1 1 0 a 14 1e 28", "0",
    "channel 0 1 0 1 1 0 a 14 1e 28", "0",
    "channel 2 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5 19 2d", "0 16 0 a 2 a",
    "update 23 ffffffffffffffff f", "0 10 0 4 8 4",
    NULL};
static const char *const ranksum_case_54[] = { /* monitor/empty-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 0", "0",
    "channel 0 1 0 1 1 0 1", "0",
    "init", "0",
    "update 5", "0 6 0 2 4",
    NULL};
static const char *const ranksum_case_55[] = { /* monitor/heavy */
    "config 0 7fffffff 1 0", "0",
    "channel 0 1 0 5 ff 0 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "0",
    "init", "0",
    "update 2", "0 659a 0 659a",
    "update 2", "0 cd32 0 cd32",
    "update 2", "0 136c8 0 136c8",
    "update 2", "0 1a25c 0 1a25c",
    "update 2", "0 20fee 0 20fee",
    NULL};
static const char *const ranksum_case_56[] = { /* monitor/at-limit */
    "config 0 6 1 0", "0",
    "channel 0 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 14", "0 5 0 5",
    "update 19", "0 6 0 6",
    NULL};
static const char *const ranksum_case_57[] = { /* monitor/over-limit */
    "config 0 6 1 0", "0",
    "channel 0 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 1e", "0 7 1 7",
    NULL};
static const char *const ranksum_case_58[] = { /* monitor/high-limit */
    "config 0 80000000 1 0", "0",
    "channel 0 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 2d", "0 a 0 a",
    NULL};
static const char *const ranksum_case_59[] = { /* monitor/sum-heavy */
    "config 0 20000 1 0", "0",
    "channel 0 1 0 5 ff 0 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "0",
    "init", "0",
    "update 2", "0 659a 0 659a",
    "update 2", "0 cd32 0 cd32",
    "update 2", "0 136c8 0 136c8",
    "update 2", "0 1a25c 0 1a25c",
    "update 2", "0 20fee 1 20fee",
    NULL};
static const char *const ranksum_case_60[] = { /* monitor/sum-rule */
    "config 0 b 2 0", "0",
    "channel 0 1 0 1 1 0 a 14 1e 28", "0",
    "channel 1 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 19 f", "0 a 0 6 4",
    "update 19 19", "0 c 1 6 6",
    NULL};
static const char *const ranksum_case_61[] = { /* monitor/any-rule */
    "config 1 0 2 0", "0",
    "channel 0 1 0 1 1 6 a 14 1e 28", "0",
    "channel 1 1 0 1 1 8 a 14 1e 28", "0",
    "init", "0",
    "update 14 1e", "0 c 0 5 7",
    "update 0 2d", "0 a 1 0 a",
    NULL};
static const char *const ranksum_case_62[] = { /* monitor/any-at-limit */
    "config 1 7fffffff 2 0", "0",
    "channel 0 1 0 1 1 6 a 14 1e 28", "0",
    "channel 1 1 0 1 1 8 a 14 1e 28", "0",
    "init", "0",
    "update 19 23", "0 e 0 6 8",
    "update 1e 0", "0 7 1 7 0",
    NULL};
static const char *const ranksum_case_63[] = { /* monitor/any-heavy */
    "config 1 7fffffff 1 0", "0",
    "channel 0 1 0 5 ff 20000 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "0",
    "init", "0",
    "update 2", "0 659a 0 659a",
    "update 2", "0 cd32 0 cd32",
    "update 2", "0 136c8 0 136c8",
    "update 2", "0 1a25c 0 1a25c",
    "update 2", "0 20fee 1 20fee",
    NULL};
static const char *const ranksum_case_64[] = { /* monitor/any-high-limit */
    "config 1 7fffffff 1 0", "0",
    "channel 0 1 0 1 1 80000000 a 14 1e 28", "0",
    "init", "0",
    "update 2d", "0 a 0 a",
    NULL};
static const char *const ranksum_case_65[] = { /* monitor/attribute-200 */
    "config 0 7fffffff c9 0", "0",
    "channel c8 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 19", "0 6 0 6",
    NULL};
static const char *const ranksum_case_66[] = { /* monitor/latch */
    "config 0 6 1 0", "0",
    "channel 0 1 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 2d", "0 a 1 a",
    "update 0", "0 0 1 0",
    "update 0", "0 0 1 0",
    "update ffffffffffffffff", "0 0 1 0",
    NULL};
static const char *const ranksum_case_67[] = { /* monitor/clear */
    "config 0 6 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 2d", "0 a 1 a",
    "clear", "0 a 0 a",
    "update 0", "0 a 1 a",
    "clear", "0 a 0 a",
    "update 0", "0 0 0 0",
    NULL};
static const char *const ranksum_case_68[] = { /* monitor/thirty-attributes */
    "config 0 1770 1e 0", "0",
    "channel 0 0 1 1 1 0 1 5 6 e e 11 11 12", "0",
    "channel 1 1 1 2 2 0 0 0 7 8 c 11 13 13", "0",
    "channel 2 2 1 3 3 0 0 1 4 6 d 11 13 13", "0",
    "channel 3 0 1 4 4 0 0 3 7 9 a e f 12", "0",
    "channel 4 1 1 5 5 0 1 1 4 4 7 e 10 13", "0",
    "channel 5 2 1 1 6 0 1 2 3 a c c e f", "0",
    "channel 6 0 1 2 7 0 3 4 5 9 9 a b f", "0",
    "channel 7 1 1 3 8 0 3 5 8 8 9 e e f", "0",
    "channel 8 2 1 4 1 0 0 3 4 5 6 7 b 11", "0",
    "channel 9 0 1 5 2 0 0 7 b d e 10 11 12", "0",
    "channel a 1 1 1 3 0 1 3 4 5 7 a b c", "0",
    "channel b 2 1 2 4 0 1 5 d e f 12 12 13", "0",
    "channel c 0 1 3 5 0 6 9 b d 10 10 11 13", "0",
    "channel d 1 1 4 6 0 0 1 7 a b d 10 13", "0",
    "channel e 2 1 5 7 0 1 2 2 7 9 b b b", "0",
    "channel f 0 1 1 8 0 1 1 1 2 5 e f 12", "0",
    "channel 10 1 1 2 1 0 1 6 7 9 b c d f", "0",
    "channel 11 2 1 3 2 0 0 1 2 3 4 4 6 11", "0",
    "channel 12 0 1 4 3 0 1 2 5 7 b f 10 11", "0",
    "channel 13 1 1 5 4 0 0 1 6 a a b b f", "0",
    "channel 14 2 1 1 5 0 4 5 5 6 a b 10 11", "0",
    "channel 15 0 1 2 6 0 3 8 8 9 a 10 12 13", "0",
    "channel 16 1 1 3 7 0 8 b c c d f 12 13", "0",
    "channel 17 2 1 4 8 0 5 6 7 8 a d e f", "0",
    "channel 18 0 1 5 1 0 0 0 1 1 6 b 12 12", "0",
    "channel 19 1 1 1 2 0 0 2 8 c e e 10 13", "0",
    "channel 1a 2 1 2 3 0 1 3 5 8 e 10 11 12", "0",
    "channel 1b 0 1 3 4 0 0 2 4 8 a e f 13", "0",
    "channel 1c 1 1 4 5 0 3 3 4 4 5 9 10 12", "0",
    "channel 1d 2 1 5 6 0 2 3 6 8 9 a 10 12", "0",
    "init", "0",
    "update 4 10 c 5 4 e 17 b 6 6 14 c e 4 7 f b b 14 c d e 9 15 6 10 8 5 6 9", "0 279 0 2 18 9 c 28 c e 60 3 6 36 8 a 24 e 10 b 6 6 40 a c 1c 10 4 1e 6 c 3c c",
    "update b a 12 b 16 12 9 15 11 16 8 b 11 12 10 12 15 6 c 14 12 0 16 14 8 d 2 a 2 14", "0 832 0 8 30 39 2c 8c 6c 2a 100 16 24 24 18 1e 90 9a 50 1f 10 12 90 5a 24 a8 30 10 14 12 34 50 84",
    "update 12 4 11 0 10 5 2 e 4 15 3 3 d 8 12 e 7 1 4 4 6 11 b c 11 a 14 f 16 7", "0 b4f 0 8 24 4e 48 eb c 2a 190 1d 32 f 18 3c d8 134 10 1b 1e 24 b8 a 6c e7 60 20 10 42 64 be a8",
    "update 1 16 17 6 a 10 c 7 8 d 16 2 10 16 3 11 11 14 3 c 12 a 0 4 13 7 e 14 12 b", "0 ffd 0 2 34 7b 78 145 6c 77 160 31 44 36 18 3c 168 16c 50 1b 3c 3c 110 5a 6c d9 a0 30 c 42 78 131 120",
    "update 8 10 16 c 4 3 5 11 13 5 11 12 c c 5 d 3 f 13 14 6 14 d 3 15 b 1 1 e 16", "0 1104 0 8 40 5a 84 195 c 77 160 40 5a 36 48 3c 18c 1dc 10 18 3c 63 178 a 5a a8 a0 42 10 12 64 13b 1bc",
    "update f a 15 12 16 e f a 6 15 c 11 8 2 7 10 d a b 4 b d 2 13 17 8 13 6 a 9", "0 1283 0 8 30 5a 84 1c7 5a 77 150 32 6e 33 48 3c 150 20d 50 15 3c 63 150 41 5a 93 120 48 e 42 64 177 1bc",
    "update 16 15 3 0 10 12 8 14 11 14 7 9 b 17 10 c 6 5 a c 17 17 f b 1 5 d 12 6 d", "0 128c 0 8 3c 2d 84 1b8 6c 77 1b0 40 5a 21 18 3c 18c 20d 10 16 1e 63 148 5a 5a e0 120 42 c 42 74 159 1a4",
    NULL};
static const char *const ranksum_case_69[] = { /* refused/sort-251 */
    "sort 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "2",
    NULL};
static const char *const ranksum_case_70[] = { /* refused/rank-unsorted */
    "rank 2 1", "1",
    NULL};
static const char *const ranksum_case_71[] = { /* refused/rank-wide-unsorted */
    "rank 10000 1", "1",
    "rank 80000000 1", "1",
    NULL};
static const char *const ranksum_case_72[] = { /* refused/rank-251 */
    "rank 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "2",
    NULL};
static const char *const ranksum_case_73[] = { /* refused/sum-251-warning */
    "sum 0 fb 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "2",
    NULL};
static const char *const ranksum_case_74[] = { /* refused/sum-251 */
    "sum 0 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "2",
    NULL};
static const char *const ranksum_case_75[] = { /* refused/sum-zeros */
    "sum 2 1 1 1", "3",
    NULL};
static const char *const ranksum_case_76[] = { /* refused/no-channels */
    "config 0 7fffffff 1 0", "0",
    "init", "2",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_77[] = { /* refused/no-attributes */
    "config 0 7fffffff 0 0", "0",
    "channel 0 0 0 5 1 0", "0",
    "init", "4",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_78[] = { /* refused/rule */
    "config 2 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0", "0",
    "init", "3",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_79[] = { /* refused/window-0 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 0 1 0", "0",
    "init", "2",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_80[] = { /* refused/pool-251 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "0",
    "init", "2",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_81[] = { /* refused/pool-256 */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 fa 1 0 1 1 1 1 1 1", "0",
    "init", "2",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_82[] = { /* refused/transform */
    "config 0 7fffffff 1 0", "0",
    "channel 0 3 0 5 1 0", "0",
    "init", "3",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_83[] = { /* refused/zeros */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 2 5 1 0", "0",
    "init", "3",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_84[] = { /* refused/attribute */
    "config 0 7fffffff 1 0", "0",
    "channel 1 0 0 5 1 0", "0",
    "init", "4",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_85[] = { /* refused/unsorted-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0 1 3 2", "0",
    "init", "5",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_86[] = { /* refused/zero-in-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0 0 1", "0",
    "init", "5",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_87[] = { /* refused/last-channel */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0 a 14 1e 28", "0",
    "channel 0 0 0 0 1 0", "0",
    "init", "2",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_88[] = { /* refused/wide-unsorted-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0 10001 2", "0",
    "init", "5",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_89[] = { /* refused/high-unsorted-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0 1 80000000 2", "0",
    "init", "5",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_90[] = { /* refused/reading-count */
    "config 0 7fffffff 2 0", "0",
    "channel 0 0 0 5 1 0 a 14 1e 28", "0",
    "channel 1 0 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 1", "1",
    NULL};
static const char *const ranksum_case_91[] = { /* refused/reading-49-bits */
    "config 0 7fffffff 2 0", "0",
    "channel 0 0 0 5 1 0 a 14 1e 28", "0",
    "channel 1 0 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0 1000000000000", "6",
    NULL};
static const char *const ranksum_case_92[] = { /* refused/extra-reading */
    "config 0 7fffffff 2 0", "0",
    "channel 0 0 0 5 1 0 a 14 1e 28", "0",
    "channel 1 0 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 1 2 3", "1",
    "update", "1",
    NULL};
static const char *const ranksum_case_93[] = { /* refused/unused-reading */
    "config 0 7fffffff 3 0", "0",
    "channel 1 0 0 5 1 0", "0",
    "init", "0",
    "update 1000000000000 0 0", "6",
    "update 0 0 10000000000000", "6",
    "update 0 0 10000ffffffff", "6",
    NULL};
static const char *const ranksum_case_94[] = { /* refused/whole-update */
    "config 0 7fffffff 2 0", "0",
    "channel 0 0 0 5 1 0 a 14 1e 28", "0",
    "channel 1 0 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0 0", "0 0 0 0 0",
    "update f 1000000000000", "6",
    "update 19 19", "0 c 0 6 6",
    "update 1000000000000 28", "6",
    "update 32 32", "0 1c 0 e e",
    NULL};
static const char *const ranksum_case_95[] = { /* state/bytes */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "update a0b0c0d0e0f", "0 0 0 0",
    "update a0b0c0d0e1e", "0 4 0 4",
    "save", "0 52 53 1 0 1 0 0 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 a4 60 6a df",
    "update a0b0c0d0e4b", "0 10 1 10",
    "save", "0 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e",
    NULL};
static const char *const ranksum_case_96[] = { /* state/resume */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "0 10 1 10",
    "update a0b0c0d0e50", "0 16 1 16",
    "update a0b0c0d0e50", "0 e 1 e",
    "update a0b0c0d0e50", "0 2 1 2",
    "save", "0 52 53 1 1 3 0 0 0 f8 46 5c 10 2 0 0 0 50 e d c b a 0 0 0 0 0 80 16 a3 8f 38",
    NULL};
static const char *const ranksum_case_97[] = { /* state/padded */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 24 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e 0 0 0 0", "0 10 1 10",
    NULL};
static const char *const ranksum_case_98[] = { /* state/blank */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    "load 20 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", "8",
    NULL};
static const char *const ranksum_case_99[] = { /* state/short */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 1f 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96", "8",
    NULL};
static const char *const ranksum_case_100[] = { /* state/flipped-bits */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 53 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "8",
    "load 20 52 53 1 0 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "8",
    "load 20 52 53 1 1 3 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "8",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 11 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "8",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4a e d c b a 8 80 2 80 0 0 ea f6 96 5e", "8",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 1 ea f6 96 5e", "8",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5f", "8",
    NULL};
static const char *const ranksum_case_101[] = { /* state/later-version */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 2 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 12 1b c1 ac", "8",
    NULL};
static const char *const ranksum_case_102[] = { /* state/refusal */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0", "0 0 0 0",
    "update 19", "0 6 0 6",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c 77 a 8 80 2 80 0 0 ea f6 96 5e", "8",
    "update 1e", "0 a 0 a",
    NULL};
static const char *const ranksum_case_103[] = { /* state/other-limit */
    "config 0 d 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_104[] = { /* state/other-tag */
    "config 0 c 1 0", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_105[] = { /* state/other-reference */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 29", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_106[] = { /* state/other-weight */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 2 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_107[] = { /* state/other-rule */
    "config 1 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_108[] = { /* state/other-attribute-count */
    "config 0 c 2 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_109[] = { /* state/other-zeros */
    "config 0 c 1 1020304", "0",
    "channel 0 0 1 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_110[] = { /* state/other-transform */
    "config 0 c 1 1020304", "0",
    "channel 0 1 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_111[] = { /* state/other-channel-limit */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 1 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_112[] = { /* state/two-slots */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 0 1 0 0 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 a4 60 6a df 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "0 10 1 10",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e 52 53 1 0 1 0 0 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 a4 60 6a df", "0 10 1 10",
    NULL};
static const char *const ranksum_case_113[] = { /* state/torn-slot */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 0 1 0 0 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 a4 60 6a df 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c ff ff ff ff ff ff ff ff ff ff ff ff", "0 4 0 4",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 0 1 0 0 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 a4 60 6a df", "0 4 0 4",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    NULL};
static const char *const ranksum_case_114[] = { /* state/sequence-wraps */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 0 ff ff ff ff f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 5c 30 71 2 52 53 1 1 0 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 e5 3a ad 87", "0 10 1 10",
    "load 20 52 53 1 1 0 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 e5 3a ad 87 52 53 1 0 ff ff ff ff f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 5c 30 71 2", "0 10 1 10",
    NULL};
static const char *const ranksum_case_115[] = { /* state/wide */
    "config 0 400000 1 0", "0",
    "channel 0 1 0 82 ff 200000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000", "0",
    "channel 0 1 0 82 ff 200000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000", "0",
    "init", "0",
    "update 200000", "0 cb34 0 659a 659a",
    "update 400000", "0 19a64 0 cd32 cd32",
    "save", "0 52 53 1 0 1 0 0 0 59 9c 20 d7 64 9a 1 0 0 0 40 0 0 0 64 80 64 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 40 0 0 0 64 80 64 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 7d 8c 58 88",
    NULL};
static const char *const ranksum_case_116[] = { /* state/wide-resume */
    "config 0 400000 1 0", "0",
    "channel 0 1 0 82 ff 200000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000", "0",
    "channel 0 1 0 82 ff 200000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000 100000", "0",
    "init", "0",
    "load 228 52 53 1 0 ff ff 1 80 59 9c 20 d7 64 9a 1 0 0 0 40 0 0 0 64 80 64 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 40 0 0 0 64 80 64 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 d3 1 3f 9d", "0 19a64 0 cd32 cd32",
    "save", "0 52 53 1 0 0 0 2 80 59 9c 20 d7 64 9a 1 0 0 0 40 0 0 0 64 80 64 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 40 0 0 0 64 80 64 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 dd e7 3b 6c",
    NULL};
static const char *const ranksum_case_117[] = { /* state/every-field */
    "config 1 4d 3 1020304", "0",
    "channel 2 1 1 1 1 7 a 14 1e 28", "0",
    "channel 1 1 0 2 5 63 3 9", "0",
    "init", "0",
    "update 0 a0b0c0d0e0f a0b0c0d0e0f", "0 28 1 a 1e",
    "update 0 a0b0c0d0e0f a0b0c0d0e0f", "0 50 1 a 46",
    "save", "0 52 53 1 1 1 0 0 0 a da 10 53 50 0 0 0 f e d c b a 8 80 f e d c b a 4 80 4 80 d2 95 33 aa",
    NULL};
static const char *const ranksum_case_118[] = { /* state/every-word */
    "config 1 4d 3 1020304", "0",
    "channel 2 1 1 1 1 7 a 14 1e 28", "0",
    "channel 1 1 0 2 5 63 3 9", "0",
    "init", "0",
    "load 26 52 53 1 1 1 0 0 0 a da 10 53 50 0 0 0 f e d c b a 8 80 f e d c b a 4 80 4 80 d2 95 33 aa", "0 50 1 a 46",
    "save", "0 52 53 1 1 2 0 0 0 a da 10 53 50 0 0 0 f e d c b a 8 80 f e d c b a 4 80 4 80 ca b0 92 ee",
    NULL};
static const char *const ranksum_case_119[] = { /* state/other-attribute */
    "config 1 4d 3 1020304", "0",
    "channel 2 1 1 1 1 7 a 14 1e 28", "0",
    "channel 0 1 0 2 5 63 3 9", "0",
    "init", "0",
    "load 26 52 53 1 1 1 0 0 0 a da 10 53 50 0 0 0 f e d c b a 8 80 f e d c b a 4 80 4 80 d2 95 33 aa", "9",
    NULL};
static const char *const ranksum_case_120[] = { /* state/init-again */
    "config 1 4d 3 1020304", "0",
    "channel 2 1 1 1 1 7 a 14 1e 28", "0",
    "channel 1 1 0 2 5 63 3 9", "0",
    "init", "0",
    "load 26 52 53 1 1 1 0 0 0 a da 10 53 50 0 0 0 f e d c b a 8 80 f e d c b a 4 80 4 80 d2 95 33 aa", "0 50 1 a 46",
    "config 1 4d 3 1020304", "0",
    "channel 2 1 1 1 1 7 a 14 1e 28", "0",
    "channel 1 1 0 2 5 63 3 9", "0",
    "init", "0",
    "save", "0 52 53 1 0 1 0 0 0 a da 10 53 0 0 0 0 ff ff ff ff ff ff 0 0 ff ff ff ff ff ff 0 0 0 0 cb cf cc 32",
    NULL};
static const char *const ranksum_case_121[] = { /* state/far-sequences */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 0 0 1 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 25 5e 85 90 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49", "0 10 1 10",
    "load 20 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49 52 53 1 1 0 0 1 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 25 5e 85 90", "0 4 0 4",
    "load 20 52 53 1 1 0 0 2 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 65 f3 fd a9 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49", "0 10 1 10",
    "load 20 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49 52 53 1 1 0 0 2 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 65 f3 fd a9", "0 10 1 10",
    "load 20 52 53 1 1 ff ff 0 80 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 1b 58 1a c7 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49", "0 10 1 10",
    "load 20 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49 52 53 1 1 ff ff 0 80 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 1b 58 1a c7", "0 10 1 10",
    "load 20 52 53 1 1 0 0 1 80 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 86 c3 36 a2 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49", "0 4 0 4",
    "load 20 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49 52 53 1 1 0 0 1 80 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 86 c3 36 a2", "0 10 1 10",
    "load 20 52 53 1 1 1 0 1 80 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 a1 a6 13 23 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49", "0 4 0 4",
    "load 20 52 53 1 0 0 0 1 0 f8 46 5c 10 4 0 0 0 1e e d c b a 2 80 0 0 0 0 43 61 67 49 52 53 1 1 1 0 1 80 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 a1 a6 13 23", "0 4 0 4",
    NULL};
static const char *const ranksum_case_122[] = { /* state/torn-older */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 0 1 0 0 0 f8 46 5c 10 4 0 0 0 1f e d c b a 2 80 0 0 0 0 a4 60 6a df 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "0 10 1 10",
    NULL};
static const char *const ranksum_case_123[] = { /* state/short-slots */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 1f 52 53 1 1 2 0 0 0 f8 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    NULL};
static const char *const ranksum_case_124[] = { /* state/impossible-warning */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 2 1 0 1", "0",
    "init", "0",
    "load 28 52 53 1 2 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 8b f3 97 6a", "8",
    "load 28 52 53 1 80 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 b8 d0 9f 7f", "8",
    NULL};
static const char *const ranksum_case_125[] = { /* state/impossible-slot */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 2 1 0 1", "0",
    "init", "0",
    "load 28 52 53 1 0 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff 1 0 0 0 ff ff ff ff ff ff 0 0 0 0 1b 33 7d 9a", "8",
    "load 28 52 53 1 0 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff ff 7f 0 0 ff ff ff ff ff ff 0 0 0 0 8d 93 7e a5", "8",
    "load 28 52 53 1 0 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff 0 0 9 80 ff ff ff ff ff ff 0 0 0 0 63 dd 3a ed", "8",
    "load 28 52 53 1 0 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff 0 0 ff ff ff ff ff ff ff ff 0 0 0 0 a2 30 50 2b", "8",
    "load 28 52 53 1 0 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 81 0 0 da a3 85 e7", "8",
    "load 28 52 53 1 0 1 0 0 0 21 68 5b 7b 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 3 80 8e 2 e7 c1", "8",
    NULL};
static const char *const ranksum_case_126[] = { /* state/impossible-far-slot */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 82 1 0", "0",
    "init", "0",
    "save", "0 52 53 1 0 1 0 0 0 f0 5f 86 ab 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 6 11 1a 2b",
    "load 11e 52 53 1 0 1 0 0 0 f0 5f 86 ab 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1 0 47 20 1 32", "8",
    NULL};
static const char *const ranksum_case_127[] = { /* state/fingerprint-bits */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    "load 20 52 53 1 1 2 0 0 0 f8 47 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5d 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 11 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_128[] = { /* state/two-faults */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "9",
    "load 20 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    "load 20 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "9",
    NULL};
static const char *const ranksum_case_129[] = { /* state/mark-first */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 1f 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96", "8",
    "load 20 52 52 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 ea f6 96 5e", "8",
    NULL};
static const char *const ranksum_case_130[] = { /* state/torn-first-save */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", "8",
    "load 20 52 53 1 1 2 0 0 0 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 1 2 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", "8",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 1 2 0 0 0 f8 46 5c 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", "8",
    "load 20 52 53 1 1 2 0 0 0 f8 46 5c 10 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 1 2 0 0 0 f8 46 5c 10 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", "8",
    NULL};
static const char *const ranksum_case_131[] = { /* state/nearly-torn */
    "config 0 c 1 1020304", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "load 20 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 0 0 4b e d c b a 8 80 2 80 0 0 10 10 0 0", "8",
    "load 20 52 53 1 1 2 0 0 0 f9 46 5c 11 10 0 0 0 4b e d c b a 8 80 2 80 0 0 10 10 0 0", "9",
    "load 20 52 53 1 1 2 0 0 0 f9 46 5c 10 10 0 1 0 4b e d c b a 8 80 2 80 0 0 10 10 0 0", "9",
    NULL};
static const char *const ranksum_case_132[] = { /* changes/fresh */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 b ff f7 98",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 4b 52 8f a1",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_133[] = { /* changes/warned-at-once */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 2d", "0 a 1 a",
    "save_changes", "0 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_134[] = { /* changes/silent */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0", "0 0 0 0",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 c2 4 22 aa",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 82 a9 5a 93",
    "save_changes", "0",
    "sequence", "0 2",
    "update 0", "0 0 0 0",
    "update ffffffffffffffff", "0 0 0 0",
    "clear", "0 0 0 0",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_135[] = { /* changes/window */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 b ff f7 98",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 4b 52 8f a1",
    "save_changes", "0",
    "sequence", "0 2",
    "update 5", "0 2 0 2",
    "save_changes", "0 52 53 1 0 3 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 2b d9 0 62",
    "save_changes", "0",
    "sequence", "0 3",
    "update 0", "0 2 0 2",
    "save_changes", "0 52 53 1 0 4 0 0 0 6 3d 27 f1 2 0 0 0 0 0 0 0 0 0 0 0 0 80 8f b4 7d ed",
    "save_changes", "0",
    "sequence", "0 4",
    NULL};
static const char *const ranksum_case_136[] = { /* changes/warning */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 b ff f7 98",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 4b 52 8f a1",
    "save_changes", "0",
    "sequence", "0 2",
    "update 2d", "0 a 1 a",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 2 46 14 53",
    "save_changes", "0 52 53 1 1 4 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 42 78 cd 36",
    "save_changes", "0",
    "sequence", "0 4",
    "clear", "0 a 0 a",
    "save_changes", "0 52 53 1 0 5 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 56 f6 96 ba",
    "save_changes", "0 52 53 1 0 6 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 16 5b ee 83",
    "save_changes", "0",
    "sequence", "0 6",
    NULL};
static const char *const ranksum_case_137[] = { /* changes/half-stored */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 b ff f7 98",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 4b 52 8f a1",
    "save_changes", "0",
    "sequence", "0 2",
    "update 2d", "0 a 1 a",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 2 46 14 53",
    "clear", "0 a 0 a",
    "save_changes", "0 52 53 1 0 4 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 96 92 be ad",
    "save_changes", "0 52 53 1 0 5 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 56 f6 96 ba",
    "save_changes", "0",
    "sequence", "0 5",
    NULL};
static const char *const ranksum_case_138[] = { /* changes/reset */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 b ff f7 98",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 4b 52 8f a1",
    "save_changes", "0",
    "sequence", "0 2",
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "sequence", "0 0",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 b ff f7 98",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 4b 52 8f a1",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_139[] = { /* changes/after-save */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update f", "0 4 0 4",
    "save", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30",
    "save_changes", "0 52 53 1 0 3 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 df ca e9 27",
    "save_changes", "0",
    "sequence", "0 3",
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 2d", "0 a 1 a",
    "save", "0 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 2 46 14 53",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_140[] = { /* changes/base */
    "config 0 7fffffff 2 0", "0",
    "channel 0 0 0 1 1 0 a 14 1e 28", "0",
    "channel 1 0 0 8c 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 300000000 ffffffffffffffff", "0 0 0 0 0",
    "save_changes", "0 52 53 1 0 1 0 0 0 34 43 cd 6d 0 0 0 0 0 0 0 0 3 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 40 36 eb f1",
    "save_changes", "0 52 53 1 0 2 0 0 0 34 43 cd 6d 0 0 0 0 0 0 0 0 3 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 5a 8c 9b e5",
    "save_changes", "0",
    "sequence", "0 2",
    "update 200000000 ffffffffffffffff", "0 0 0 0 0",
    "save_changes", "0 52 53 1 0 3 0 0 0 34 43 cd 6d 0 0 0 0 0 0 0 0 2 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 6f 60 3b 55",
    "save_changes", "0",
    "sequence", "0 3",
    "update 20000 ffffffffffffffff", "0 0 0 0 0",
    "save_changes", "0 52 53 1 0 4 0 0 0 34 43 cd 6d 0 0 0 0 0 0 2 0 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 f1 12 40 9f",
    "save_changes", "0",
    "sequence", "0 4",
    "update 2 ffffffffffffffff", "0 0 0 0 0",
    "save_changes", "0 52 53 1 0 5 0 0 0 34 43 cd 6d 0 0 0 0 2 0 0 0 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 dc 4 6c 58",
    "save_changes", "0",
    "sequence", "0 5",
    "update 1 ffffffffffffffff", "0 0 0 0 0",
    "save_changes", "0 52 53 1 0 6 0 0 0 34 43 cd 6d 0 0 0 0 1 0 0 0 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 26 ad 29 88",
    "save_changes", "0",
    "sequence", "0 6",
    NULL};
static const char *const ranksum_case_141[] = { /* changes/near-collision */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 79b10000", "0 0 0 0",
    "save_changes", "0 52 53 1 0 1 0 0 0 42 dc fc c6 0 0 0 0 0 0 b1 79 0 0 0 0 11 f0 d5 d4",
    "save_changes", "0 52 53 1 0 2 0 0 0 42 dc fc c6 0 0 0 0 0 0 b1 79 0 0 0 0 db bd 7c 7b",
    "save_changes", "0",
    "sequence", "0 2",
    "update 1", "0 0 0 0",
    "save_changes", "0 52 53 1 0 3 0 0 0 42 dc fc c6 0 0 0 0 1 0 0 0 0 0 0 0 6d c4 e5 f7",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_142[] = { /* changes/last-word */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    "update 0", "0 2 0 2",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 2 0 0 0 0 0 0 0 0 0 0 0 0 80 4f 43 f4 a6",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 2 0 0 0 0 0 0 0 0 0 0 0 0 80 f ee 8c 9f",
    "save_changes", "0",
    "sequence", "0 2",
    "update 0", "0 0 0 0",
    "save_changes", "0 52 53 1 0 3 0 0 0 6 3d 27 f1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 42 cd 72 84",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_143[] = { /* changes/wide */
    "config 0 7fffffff 2 0", "0",
    "channel 0 0 0 fa 1 0", "0",
    "channel 1 0 0 1 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0 0", "0 0 0 0 0",
    "update 0 5", "0 2 0 0 2",
    "save_changes", "0 52 53 1 0 1 0 0 0 91 92 d6 85 2 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 5 0 0 0 0 0 0 80 31 83 67 b1",
    "save_changes", "0 52 53 1 0 2 0 0 0 91 92 d6 85 2 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 5 0 0 0 0 0 0 80 ed b4 a3 11",
    "save_changes", "0",
    "sequence", "0 2",
    "update 0 5", "0 0 0 0 0",
    "save_changes", "0 52 53 1 0 3 0 0 0 91 92 d6 85 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 5 0 0 0 0 0 0 0 ef 25 6d 60",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_144[] = { /* resume/one-slot */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 1 1e 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9", "0 4 0 4",
    "sequence", "0 1",
    "resume 2 1e 52 53 1 1 0 0 0 80 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 12 33 7d f0", "0 a 1 a",
    "sequence", "0 80000000",
    NULL};
static const char *const ranksum_case_145[] = { /* resume/newer */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30", "0 4 0 4",
    "sequence", "0 2",
    "resume 3 1e 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "0 4 0 4",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_146[] = { /* resume/sequence-wraps */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 1 ff ff ff ff 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 5d a5 ba 3d 52 53 1 0 0 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 9f 67 91 1e", "0 4 0 4",
    "resume 3 1e 52 53 1 0 0 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 9f 67 91 1e 52 53 1 1 ff ff ff ff 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 5d a5 ba 3d", "0 4 0 4",
    "sequence", "0 0",
    NULL};
static const char *const ranksum_case_147[] = { /* resume/same-sequence */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "0 4 0 4",
    "resume 3 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9", "0 a 1 a",
    NULL};
static const char *const ranksum_case_148[] = { /* resume/warning-stays */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 2d", "0 a 1 a",
    "resume 3 1e 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30", "0 4 1 4",
    "resume 1 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "0 a 1 a",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_149[] = { /* resume/nothing */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 0 0", "8",
    "resume 1 1e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    "resume 3 1e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    "resume 2 1d 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44", "8",
    NULL};
static const char *const ranksum_case_150[] = { /* resume/damaged */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 1 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2c 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "8",
    "resume 3 1e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2c 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "8",
    "resume 1 1e 52 53 1 2 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 bf b6 a1 b", "8",
    "resume 3 1e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 2 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 bf b6 a1 b", "8",
    "resume 1 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 1 0 0 0 88 db 79 e1", "8",
    "resume 3 1e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 1 0 0 0 88 db 79 e1", "8",
    NULL};
static const char *const ranksum_case_151[] = { /* resume/torn-slot */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2c 0 0 0 0 0 8 80 0 0 c2 22 3c 44 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "0 a 1 a",
    "sequence", "0 1",
    "resume 3 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2c 0 0 0 0 0 8 80 0 0 c2 22 3c 44", "0 a 1 a",
    "sequence", "0 1",
    NULL};
static const char *const ranksum_case_152[] = { /* resume/refusal */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update f", "0 4 0 4",
    "save_changes", "0 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30",
    "save_changes", "0",
    "sequence", "0 2",
    "resume 3 1e 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2c 0 0 0 0 0 8 80 0 0 c2 22 3c 44 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    "contributions 1", "0 4 0 4",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_153[] = { /* resume/other-window-1 */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    "resume 1 1c 52 53 1 1 1 0 0 0 70 23 92 4c 2 0 0 0 f 0 0 0 0 0 0 80 60 2e 60 1", "0 2 1 2",
    "sequence", "0 1",
    "clear", "0 2 0 2",
    "resume 2 21 52 53 1 1 1 0 0 0 70 23 92 4c 2 0 0 0 f 0 0 0 0 0 0 80 60 2e 60 1 ff ff ff ff ff", "0 2 1 2",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 3f 57 5b ee",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 ff 33 73 f9",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_154[] = { /* resume/other-window-2 */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    "resume 1 1e 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 ca 4c 17 8e", "0 2 1 2",
    "sequence", "0 1",
    "clear", "0 2 0 2",
    "resume 2 23 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 ca 4c 17 8e ff ff ff ff ff", "0 2 1 2",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 3f 57 5b ee",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 ff 33 73 f9",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_155[] = { /* resume/other-window-3 */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    "resume 1 20 52 53 1 1 1 0 0 0 10 70 52 36 2 0 0 0 f 0 0 0 0 0 0 80 0 0 0 0 99 3e 2d aa", "0 2 1 2",
    "sequence", "0 1",
    "clear", "0 2 0 2",
    "resume 2 25 52 53 1 1 1 0 0 0 10 70 52 36 2 0 0 0 f 0 0 0 0 0 0 80 0 0 0 0 99 3e 2d aa ff ff ff ff ff", "0 2 1 2",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 3f 57 5b ee",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 ff 33 73 f9",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_156[] = { /* resume/other-window-130 */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 5", "0 2 0 2",
    "resume 1 11e 52 53 1 1 1 0 0 0 32 e9 d4 ba 2 0 0 0 f 0 0 0 0 0 0 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 8a 57 37 9a", "0 2 1 2",
    "sequence", "0 1",
    "clear", "0 2 0 2",
    "resume 2 123 52 53 1 1 1 0 0 0 32 e9 d4 ba 2 0 0 0 f 0 0 0 0 0 0 80 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 8a 57 37 9a ff ff ff ff ff", "0 2 1 2",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 3f 57 5b ee",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 2 0 0 0 5 0 0 0 0 0 0 80 0 0 ff 33 73 f9",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_157[] = { /* resume/other-older */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 ca 4c 17 8e 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30", "0 4 0 4",
    "save_changes", "0 52 53 1 0 3 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 df ca e9 27",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_158[] = { /* resume/other-newer */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 1 2 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 8a e1 6f b7 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9", "0 0 1 0",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 5f dc d4 2d",
    "save_changes", "0 52 53 1 1 4 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 1f e2 d 48",
    "save_changes", "0",
    "sequence", "0 4",
    NULL};
static const char *const ranksum_case_159[] = { /* resume/other-quiet */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 1 1e 52 53 1 0 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 1e a6 64 15", "0 0 0 0",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 4b 52 8f a1",
    "save_changes", "0 52 53 1 0 3 0 0 0 6 3d 27 f1 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 8b 36 a7 b6",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_160[] = { /* resume/other-fingerprint */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 1 1e 52 53 1 1 1 0 0 0 7 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 6a 5f 98 7d", "0 0 1 0",
    "clear", "0 0 0 0",
    "resume 1 1e 52 53 1 1 1 0 0 0 6 3c 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 c8 22 6c 15", "0 0 1 0",
    "clear", "0 0 0 0",
    "resume 1 1e 52 53 1 1 1 0 0 0 6 3d 26 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1a 78 a2 3c", "0 0 1 0",
    "clear", "0 0 0 0",
    "resume 1 1e 52 53 1 1 1 0 0 0 6 3d 27 f0 4 0 0 0 f 0 0 0 0 0 2 80 0 0 63 32 31 2b", "0 0 1 0",
    "clear", "0 0 0 0",
    NULL};
static const char *const ranksum_case_161[] = { /* resume/other-damaged */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 1 1e 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 e 0 0 0 0 0 0 80 0 0 ca 4c 17 8e", "8",
    "resume 1 1e 52 53 1 2 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 f7 75 f2 f8", "8",
    "resume 1 1e 52 53 2 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 e2 e5 9 d6", "8",
    NULL};
static const char *const ranksum_case_162[] = { /* resume/other-short */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1b 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 83 ac 7e 7a ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    "resume 3 1c 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 ca 4c 17 8e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    "resume 3 1d 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 0 ca 4c 17 8e ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff", "8",
    "resume 3 1e 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 73 26 94 92 ff ff ff ff 52 53 1 1 1 0 0 0 a0 59 32 b 2 0 0 0 f 0 0 0 0 0 0 80 0 bb 43 c9 a6 ff", "8",
    NULL};
static const char *const ranksum_case_163[] = { /* resume/in-step */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9", "0 4 0 4",
    "save_changes", "0",
    "sequence", "0 2",
    "resume 3 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44", "0 a 1 a",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_164[] = { /* resume/unread-quiet */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 2 1e 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9", "0 4 0 4",
    "save_changes", "0 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30",
    "save_changes", "0",
    "sequence", "0 2",
    "resume 1 1e 52 53 1 0 2 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 1f ae c1 30", "0 4 0 4",
    "save_changes", "0 52 53 1 0 3 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 df ca e9 27",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_165[] = { /* resume/unread-warned */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 2 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "0 a 1 a",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44",
    "save_changes", "0",
    "sequence", "0 2",
    "resume 1 1e 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44", "0 a 1 a",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 2 46 14 53",
    "save_changes", "0",
    "sequence", "0 3",
    NULL};
static const char *const ranksum_case_166[] = { /* resume/behind */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9", "0 a 1 a",
    "save_changes", "0 52 53 1 1 3 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 2 46 14 53",
    "save_changes", "0",
    "sequence", "0 3",
    "resume 3 1e 52 53 1 0 0 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 9f 67 91 1e 52 53 1 1 1 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 82 8f 44 7d", "0 a 1 a",
    "save_changes", "0 52 53 1 1 2 0 0 0 6 3d 27 f1 a 0 0 0 2d 0 0 0 0 0 8 80 0 0 c2 22 3c 44",
    "save_changes", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_167[] = { /* resume/same-parity */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 3 1e 52 53 1 0 1 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 5f 3 b9 9 52 53 1 0 3 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 df ca e9 27", "0 4 0 4",
    "save_changes", "0 52 53 1 0 4 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 9f f4 30 42",
    "save_changes", "0",
    "sequence", "0 4",
    NULL};
static const char *const ranksum_case_168[] = { /* resume/last-sequence */
    "config 0 9 1 0", "0",
    "channel 0 1 0 2 1 0 a 14 1e 28", "0",
    "init", "0",
    "resume 2 1e 52 53 1 0 ff ff ff ff 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 80 29 47 49", "0 4 0 4",
    "save_changes", "0 52 53 1 0 0 0 0 0 6 3d 27 f1 4 0 0 0 f 0 0 0 0 0 2 80 0 0 9f 67 91 1e",
    "save_changes", "0",
    "sequence", "0 0",
    NULL};
static const char *const ranksum_case_169[] = { /* room/init */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init 0", "7",
    "update 0", "1",
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init 4", "7",
    "update 0", "1",
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init 5", "7",
    "update 0", "1",
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init b", "0",
    "update 0", "0 0 0 0 0",
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init a", "7",
    "update 0", "1",
    NULL};
static const char *const ranksum_case_170[] = { /* room/spare-words */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init 100", "0",
    "update 0", "0 0 0 0 0",
    "update 19", "0 c 0 6 6",
    "save", "0 52 53 1 0 1 0 0 0 bb c0 1 f7 c 0 0 0 19 0 0 0 0 0 4 80 0 0 19 0 0 0 0 0 4 80 0 0 0 0 3f 87 d6 9f",
    NULL};
static const char *const ranksum_case_171[] = { /* room/save */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "save 0", "7",
    "sequence", "0 0",
    "save 29", "7",
    "sequence", "0 0",
    "save 2a", "0 52 53 1 0 1 0 0 0 bb c0 1 f7 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 bf 76 c0 28",
    "sequence", "0 1",
    "save 100", "0 52 53 1 0 2 0 0 0 bb c0 1 f7 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 e5 85 46 45",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_172[] = { /* room/save-changes */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "save_changes 29", "7",
    "sequence", "0 0",
    "save_changes 2a", "0 52 53 1 0 1 0 0 0 bb c0 1 f7 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 bf 76 c0 28",
    "sequence", "0 1",
    "save_changes 0", "7",
    "sequence", "0 1",
    "save_changes 100", "0 52 53 1 0 2 0 0 0 bb c0 1 f7 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 e5 85 46 45",
    "sequence", "0 2",
    "save_changes 0", "0",
    "sequence", "0 2",
    NULL};
static const char *const ranksum_case_173[] = { /* room/contributions */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 0", "0 0 0 0 0",
    "update 19", "0 c 0 6 6",
    "contributions 1", "1",
    "contributions 2", "0 c 0 6 6",
    "contributions 3", "1",
    NULL};
static const char *const ranksum_case_174[] = { /* room/no-monitor */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init", "0",
    "save", "0 52 53 1 0 1 0 0 0 bb c0 1 f7 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 bf 76 c0 28",
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 2 1 0 a 14 1e 28", "0",
    "channel 0 0 0 3 1 0 a 14 1e 28", "0",
    "init 0", "7",
    "clear", "1",
    "contributions 2", "1",
    "load 2a 52 53 1 0 1 0 0 0 bb c0 1 f7 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 bf 76 c0 28", "1",
    "resume 1 2a 52 53 1 0 1 0 0 0 bb c0 1 f7 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 ff ff ff ff ff ff 0 0 0 0 0 0 bf 76 c0 28", "1",
    "save 0", "1",
    "save_changes 0", "1",
    NULL};
static const char *const ranksum_case_175[] = { /* precedence/rank-size-then-order */
    "rank 2 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "2",
    NULL};
static const char *const ranksum_case_176[] = { /* precedence/sum-size-then-zeros */
    "sum 2 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1", "2",
    NULL};
static const char *const ranksum_case_177[] = { /* precedence/no-channels-then-rule */
    "config 2 7fffffff 1 0", "0",
    "init", "2",
    NULL};
static const char *const ranksum_case_178[] = { /* precedence/rule-then-window */
    "config 2 7fffffff 1 0", "0",
    "channel 0 0 0 0 1 0", "0",
    "init", "3",
    NULL};
static const char *const ranksum_case_179[] = { /* precedence/window-then-transform */
    "config 0 7fffffff 1 0", "0",
    "channel 0 3 0 0 1 0", "0",
    "init", "2",
    NULL};
static const char *const ranksum_case_180[] = { /* precedence/pool-then-zeros */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 2 f5 1 0 1 1 1 1 1 1", "0",
    "init", "2",
    NULL};
static const char *const ranksum_case_181[] = { /* precedence/transform-then-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 3 0 5 1 0 2 1", "0",
    "init", "3",
    NULL};
static const char *const ranksum_case_182[] = { /* precedence/zeros-then-reference */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 2 5 1 0 2 1", "0",
    "init", "3",
    NULL};
static const char *const ranksum_case_183[] = { /* precedence/reference-then-attribute */
    "config 0 7fffffff 1 0", "0",
    "channel 1 0 0 5 1 0 2 1", "0",
    "init", "5",
    NULL};
static const char *const ranksum_case_184[] = { /* precedence/first-channel-then-second */
    "config 0 7fffffff 1 0", "0",
    "channel 1 0 0 5 1 0", "0",
    "channel 0 0 0 0 1 0", "0",
    "init", "4",
    NULL};
static const char *const ranksum_case_185[] = { /* precedence/attribute-then-room */
    "config 0 7fffffff 1 0", "0",
    "channel 1 0 0 5 1 0", "0",
    "init 0", "4",
    NULL};
static const char *const ranksum_case_186[] = { /* precedence/room-then-second-channel */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0", "0",
    "channel 0 0 0 0 1 0", "0",
    "init 7", "7",
    NULL};
static const char *const ranksum_case_187[] = { /* precedence/count-then-reading */
    "config 0 7fffffff 1 0", "0",
    "channel 0 0 0 5 1 0 a 14 1e 28", "0",
    "init", "0",
    "update 1000000000000 1000000000000", "1",
    NULL};

static const ranksum_vector ranksum_vectors[RANKSUM_VECTOR_COUNT] = {
    {"sort/empty", "sort-bounds", ranksum_case_0, 1},
    {"sort/one", "sort-bounds", ranksum_case_1, 1},
    {"sort/reversed", "sort-bounds", ranksum_case_2, 1},
    {"sort/repeats", "sort-bounds", ranksum_case_3, 1},
    {"sort/largest", "sort-bounds", ranksum_case_4, 1},
    {"sort/high-bit", "signed-comparison", ranksum_case_5, 1},
    {"rank/distinct", "ranks-from-zero", ranksum_case_6, 1},
    {"rank/three-tied", "tie-rank", ranksum_case_7, 1},
    {"rank/two-tied", "truncated-half-ranks", ranksum_case_8, 1},
    {"rank/largest", "8-bit-overflow", ranksum_case_9, 1},
    {"rank/wide", "signed-comparison 16-bit-overflow", ranksum_case_10, 1},
    {"rank/empty", "sort-bounds", ranksum_case_11, 1},
    {"sum/paper", "tie-rank", ranksum_case_12, 1},
    {"sum/half", "truncated-half-ranks", ranksum_case_13, 1},
    {"sum/empty", "sort-bounds", ranksum_case_14, 1},
    {"sum/zeros-dropped", "zeros-counted", ranksum_case_15, 1},
    {"sum/zeros-kept", "zeros-not-kept", ranksum_case_16, 1},
    {"sum/high-bit", "signed-comparison", ranksum_case_17, 1},
    {"sum/default-size", "8-bit-overflow", ranksum_case_18, 1},
    {"sum/largest", "8-bit-overflow signed-comparison", ranksum_case_19, 1},
    {"sum/full-pool", "unchecked-input 8-bit-overflow", ranksum_case_20, 1},
    {"sum/wide", "16-bit-overflow", ranksum_case_21, 1},
    {"monitor/fresh", "uncleared-window", ranksum_case_22, 1},
    {"monitor/no-reference", "window-ranks", ranksum_case_23, 1},
    {"monitor/between", "search-bounds", ranksum_case_24, 1},
    {"monitor/search-1", "search-bounds", ranksum_case_25, 1},
    {"monitor/search-2", "search-bounds", ranksum_case_26, 1},
    {"monitor/search-3", "search-bounds", ranksum_case_27, 1},
    {"monitor/search-7", "search-bounds", ranksum_case_28, 1},
    {"monitor/search-8", "search-bounds", ranksum_case_29, 1},
    {"monitor/search-50", "search-bounds", ranksum_case_30, 1},
    {"monitor/ties", "tie-rank truncated-half-ranks", ranksum_case_31, 1},
    {"monitor/high-bit", "signed-comparison", ranksum_case_32, 1},
    {"monitor/wide-search", "16-bit-overflow", ranksum_case_33, 1},
    {"monitor/filling", "window-ranks stale-window-slot", ranksum_case_34, 1},
    {"monitor/sliding-2", "stale-window-slot", ranksum_case_35, 1},
    {"monitor/sliding-5", "stale-window-slot", ranksum_case_36, 1},
    {"monitor/sliding-8", "stale-window-slot", ranksum_case_37, 1},
    {"monitor/zeros-dropped", "zeros-counted stale-window-slot", ranksum_case_38, 1},
    {"monitor/zeros-kept", "zeros-not-kept", ranksum_case_39, 1},
    {"monitor/large-score", "8-bit-overflow", ranksum_case_40, 1},
    {"monitor/large-window", "8-bit-overflow", ranksum_case_41, 1},
    {"monitor/first-reading", "first-reading", ranksum_case_42, 1},
    {"monitor/increment", "transform", ranksum_case_43, 1},
    {"monitor/counter-falls", "wrapping-counter", ranksum_case_44, 1},
    {"monitor/growing", "transform", ranksum_case_45, 1},
    {"monitor/wide-reading", "wide-reading", ranksum_case_46, 1},
    {"monitor/widest-reading", "wide-reading", ranksum_case_47, 1},
    {"monitor/saturated-increment", "wrapping-sample", ranksum_case_48, 1},
    {"monitor/saturated-level", "wrapping-sample", ranksum_case_49, 1},
    {"monitor/saturated-growing", "wrapping-sample", ranksum_case_50, 1},
    {"monitor/missing", "missing-reading", ranksum_case_51, 1},
    {"monitor/weight", "weight", ranksum_case_52, 1},
    {"monitor/attributes", "attribute-index", ranksum_case_53, 1},
    {"monitor/empty-reference", "search-bounds", ranksum_case_54, 1},
    {"monitor/heavy", "16-bit-overflow", ranksum_case_55, 1},
    {"monitor/at-limit", "limit-inclusive", ranksum_case_56, 1},
    {"monitor/over-limit", "limit-missed", ranksum_case_57, 1},
    {"monitor/high-limit", "signed-comparison", ranksum_case_58, 1},
    {"monitor/sum-heavy", "16-bit-overflow", ranksum_case_59, 1},
    {"monitor/sum-rule", "rule", ranksum_case_60, 1},
    {"monitor/any-rule", "rule", ranksum_case_61, 1},
    {"monitor/any-at-limit", "limit-inclusive limit-missed", ranksum_case_62, 1},
    {"monitor/any-heavy", "16-bit-overflow", ranksum_case_63, 1},
    {"monitor/any-high-limit", "signed-comparison", ranksum_case_64, 1},
    {"monitor/attribute-200", "attribute-index", ranksum_case_65, 1},
    {"monitor/latch", "lost-latch", ranksum_case_66, 1},
    {"monitor/clear", "clear", ranksum_case_67, 1},
    {"monitor/thirty-attributes", "attribute-index weight transform", ranksum_case_68, 1},
    {"refused/sort-251", "unchecked-input", ranksum_case_69, 1},
    {"refused/rank-unsorted", "unchecked-input", ranksum_case_70, 1},
    {"refused/rank-wide-unsorted", "unchecked-input", ranksum_case_71, 1},
    {"refused/rank-251", "unchecked-input", ranksum_case_72, 1},
    {"refused/sum-251-warning", "unchecked-input", ranksum_case_73, 1},
    {"refused/sum-251", "unchecked-input", ranksum_case_74, 1},
    {"refused/sum-zeros", "unchecked-input", ranksum_case_75, 1},
    {"refused/no-channels", "unchecked-input", ranksum_case_76, 1},
    {"refused/no-attributes", "unchecked-input", ranksum_case_77, 1},
    {"refused/rule", "unchecked-input", ranksum_case_78, 1},
    {"refused/window-0", "unchecked-input", ranksum_case_79, 1},
    {"refused/pool-251", "unchecked-input", ranksum_case_80, 1},
    {"refused/pool-256", "unchecked-input", ranksum_case_81, 1},
    {"refused/transform", "unchecked-input", ranksum_case_82, 1},
    {"refused/zeros", "unchecked-input", ranksum_case_83, 1},
    {"refused/attribute", "unchecked-input", ranksum_case_84, 1},
    {"refused/unsorted-reference", "unchecked-input", ranksum_case_85, 1},
    {"refused/zero-in-reference", "unchecked-input", ranksum_case_86, 1},
    {"refused/last-channel", "unchecked-input", ranksum_case_87, 1},
    {"refused/wide-unsorted-reference", "unchecked-input", ranksum_case_88, 1},
    {"refused/high-unsorted-reference", "unchecked-input", ranksum_case_89, 1},
    {"refused/reading-count", "unchecked-input", ranksum_case_90, 1},
    {"refused/reading-49-bits", "unchecked-input", ranksum_case_91, 1},
    {"refused/extra-reading", "unchecked-input", ranksum_case_92, 1},
    {"refused/unused-reading", "unchecked-input", ranksum_case_93, 1},
    {"refused/whole-update", "refusal-changes-state", ranksum_case_94, 1},
    {"state/bytes", "byte-order state-layout", ranksum_case_95, 1},
    {"state/resume", "state-not-restored", ranksum_case_96, 1},
    {"state/padded", "state-layout", ranksum_case_97, 1},
    {"state/blank", "unchecked-state", ranksum_case_98, 1},
    {"state/short", "unchecked-state", ranksum_case_99, 1},
    {"state/flipped-bits", "unchecked-state", ranksum_case_100, 1},
    {"state/later-version", "unchecked-state", ranksum_case_101, 1},
    {"state/refusal", "refusal-changes-state", ranksum_case_102, 1},
    {"state/other-limit", "other-config", ranksum_case_103, 1},
    {"state/other-tag", "other-config", ranksum_case_104, 1},
    {"state/other-reference", "other-config", ranksum_case_105, 1},
    {"state/other-weight", "other-config", ranksum_case_106, 1},
    {"state/other-rule", "other-config", ranksum_case_107, 1},
    {"state/other-attribute-count", "other-config", ranksum_case_108, 1},
    {"state/other-zeros", "other-config", ranksum_case_109, 1},
    {"state/other-transform", "other-config", ranksum_case_110, 1},
    {"state/other-channel-limit", "other-config", ranksum_case_111, 1},
    {"state/two-slots", "slot-choice", ranksum_case_112, 1},
    {"state/torn-slot", "slot-choice", ranksum_case_113, 1},
    {"state/sequence-wraps", "slot-choice", ranksum_case_114, 1},
    {"state/wide", "state-layout 8-bit-overflow 16-bit-overflow", ranksum_case_115, 1},
    {"state/wide-resume", "state-not-restored 16-bit-overflow", ranksum_case_116, 1},
    {"state/every-field", "state-layout", ranksum_case_117, 1},
    {"state/every-word", "state-not-restored", ranksum_case_118, 1},
    {"state/other-attribute", "other-config", ranksum_case_119, 1},
    {"state/init-again", "uncleared-window", ranksum_case_120, 1},
    {"state/far-sequences", "slot-choice 16-bit-overflow", ranksum_case_121, 1},
    {"state/torn-older", "slot-choice", ranksum_case_122, 1},
    {"state/short-slots", "unchecked-state", ranksum_case_123, 1},
    {"state/impossible-warning", "impossible-state", ranksum_case_124, 2},
    {"state/impossible-slot", "impossible-state", ranksum_case_125, 2},
    {"state/impossible-far-slot", "impossible-state", ranksum_case_126, 2},
    {"state/fingerprint-bits", "other-config", ranksum_case_127, 1},
    {"state/two-faults", "other-config", ranksum_case_128, 1},
    {"state/mark-first", "unchecked-state", ranksum_case_129, 1},
    {"state/torn-first-save", "torn-state", ranksum_case_130, 2},
    {"state/nearly-torn", "torn-state", ranksum_case_131, 2},
    {"changes/fresh", "missed-save", ranksum_case_132, 2},
    {"changes/warned-at-once", "missed-save", ranksum_case_133, 2},
    {"changes/silent", "needless-save", ranksum_case_134, 2},
    {"changes/window", "missed-save needless-save", ranksum_case_135, 2},
    {"changes/warning", "missed-save", ranksum_case_136, 2},
    {"changes/half-stored", "missed-save needless-save", ranksum_case_137, 2},
    {"changes/reset", "missed-save", ranksum_case_138, 2},
    {"changes/after-save", "missed-save", ranksum_case_139, 2},
    {"changes/base", "missed-save", ranksum_case_140, 2},
    {"changes/near-collision", "missed-save", ranksum_case_141, 2},
    {"changes/last-word", "missed-save", ranksum_case_142, 2},
    {"changes/wide", "missed-save 8-bit-overflow", ranksum_case_143, 2},
    {"resume/one-slot", "state-not-restored", ranksum_case_144, 2},
    {"resume/newer", "slot-choice", ranksum_case_145, 2},
    {"resume/sequence-wraps", "slot-choice", ranksum_case_146, 2},
    {"resume/same-sequence", "slot-choice", ranksum_case_147, 2},
    {"resume/warning-stays", "lost-latch", ranksum_case_148, 2},
    {"resume/nothing", "unchecked-state", ranksum_case_149, 2},
    {"resume/damaged", "unchecked-state", ranksum_case_150, 2},
    {"resume/torn-slot", "slot-choice", ranksum_case_151, 2},
    {"resume/refusal", "refusal-changes-state", ranksum_case_152, 2},
    {"resume/other-window-1", "retuned", ranksum_case_153, 2},
    {"resume/other-window-2", "retuned", ranksum_case_154, 2},
    {"resume/other-window-3", "retuned", ranksum_case_155, 2},
    {"resume/other-window-130", "retuned", ranksum_case_156, 2},
    {"resume/other-older", "retuned slot-choice", ranksum_case_157, 2},
    {"resume/other-newer", "retuned slot-choice", ranksum_case_158, 2},
    {"resume/other-quiet", "retuned", ranksum_case_159, 2},
    {"resume/other-fingerprint", "retuned", ranksum_case_160, 2},
    {"resume/other-damaged", "unchecked-state", ranksum_case_161, 2},
    {"resume/other-short", "unchecked-state", ranksum_case_162, 2},
    {"resume/in-step", "needless-save missed-save", ranksum_case_163, 2},
    {"resume/unread-quiet", "needless-save missed-save", ranksum_case_164, 2},
    {"resume/unread-warned", "needless-save missed-save", ranksum_case_165, 2},
    {"resume/behind", "needless-save missed-save", ranksum_case_166, 2},
    {"resume/same-parity", "needless-save missed-save", ranksum_case_167, 2},
    {"resume/last-sequence", "needless-save missed-save", ranksum_case_168, 2},
    {"room/init", "no-room", ranksum_case_169, 2},
    {"room/spare-words", "no-room", ranksum_case_170, 2},
    {"room/save", "no-room", ranksum_case_171, 2},
    {"room/save-changes", "no-room", ranksum_case_172, 2},
    {"room/contributions", "unchecked-input", ranksum_case_173, 2},
    {"room/no-monitor", "unchecked-input", ranksum_case_174, 2},
    {"precedence/rank-size-then-order", "error-order", ranksum_case_175, 2},
    {"precedence/sum-size-then-zeros", "error-order", ranksum_case_176, 2},
    {"precedence/no-channels-then-rule", "error-order", ranksum_case_177, 2},
    {"precedence/rule-then-window", "error-order", ranksum_case_178, 2},
    {"precedence/window-then-transform", "error-order", ranksum_case_179, 2},
    {"precedence/pool-then-zeros", "error-order", ranksum_case_180, 2},
    {"precedence/transform-then-reference", "error-order", ranksum_case_181, 2},
    {"precedence/zeros-then-reference", "error-order", ranksum_case_182, 2},
    {"precedence/reference-then-attribute", "error-order", ranksum_case_183, 2},
    {"precedence/first-channel-then-second", "error-order", ranksum_case_184, 2},
    {"precedence/attribute-then-room", "error-order", ranksum_case_185, 2},
    {"precedence/room-then-second-channel", "error-order", ranksum_case_186, 2},
    {"precedence/count-then-reading", "error-order", ranksum_case_187, 2},
};

#endif
