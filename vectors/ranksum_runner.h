/* Runs the vectors in ranksum_vectors.h on a bench with no file system and no
 * libc. SPDX-License-Identifier: MIT
 *
 * Link ranksum_runner.c with the core and call ranksum_run_vectors. To try it on
 * a host first:
 *
 *     cc -std=c99 -DRANKSUM_RUNNER_MAIN -I CORE ranksum_runner.c CORE/ranksum.c -o bench
 */
#ifndef RANKSUM_RUNNER_H
#define RANKSUM_RUNNER_H

#ifdef __cplusplus
extern "C" {
#endif

/* The first wrong reply of a case, in the words of ranksum_protocol.h. */
typedef struct {
    const char *id;
    const char *flags; /* the mistakes that the case catches; vectors.json explains them */
    const char *request;
    const char *expected;
    const char *actual; /* valid until `report` returns */
} ranksum_failure;

/* Returns how many cases failed, and calls `report`, unless it is null, for each. */
unsigned ranksum_run_vectors(void (*report)(const ranksum_failure *failure));

/* How many cases that leaves out, because they need a later core than the one linked. */
unsigned ranksum_unsupported_vectors(void);

/* 1 if the cases include one more, which compares ranksum_config.h with the profile.
 * That takes a profile's suite, and the header on the include path. Otherwise 0. */
unsigned ranksum_config_is_tested(void);

#ifdef __cplusplus
}
#endif

#endif
