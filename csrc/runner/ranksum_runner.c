/* See ranksum_runner.h. SPDX-License-Identifier: MIT */
#include "ranksum_runner.h"

/* First, because it sets how much room a session has. */
#include "ranksum_vectors.h"

#include "ranksum_protocol.h"

static int same(const char *one, const char *other)
{
    while (*one != '\0' && *one == *other) {
        one++;
        other++;
    }
    return *one == *other;
}

unsigned ranksum_run_vectors(void (*report)(const ranksum_failure *failure))
{
    static ranksum_session session;
    static char reply[RANKSUM_REPLY_BYTES];
    unsigned failed = 0;
    for (size_t i = 0; i < RANKSUM_VECTOR_COUNT; i++) {
        const ranksum_vector *vector = &ranksum_vectors[i];
        if (vector->protocol > RANKSUM_PROTOCOL_VERSION) {
            continue;
        }
        for (const char *const *line = vector->lines; *line != NULL; line += 2) {
            ranksum_answer(&session, line[0], reply);
            if (!same(reply, line[1])) {
                const ranksum_failure failure = {vector->id, vector->flags, line[0], line[1],
                                                 reply};
                if (report != NULL) {
                    report(&failure);
                }
                failed++;
                break;
            }
        }
    }
    return failed;
}

unsigned ranksum_unsupported_vectors(void)
{
    unsigned unsupported = 0;
    for (size_t i = 0; i < RANKSUM_VECTOR_COUNT; i++) {
        if (ranksum_vectors[i].protocol > RANKSUM_PROTOCOL_VERSION) {
            unsupported++;
        }
    }
    return unsupported;
}

#ifdef RANKSUM_RUNNER_MAIN
#include <stdio.h>

static void print_failure(const ranksum_failure *failure)
{
    printf("%s (%s)\n  request  %s\n  expected %s\n  actual   %s\n", failure->id, failure->flags,
           failure->request, failure->expected, failure->actual);
}

int main(void)
{
    const unsigned failed = ranksum_run_vectors(print_failure);
    const unsigned unsupported = ranksum_unsupported_vectors();
    const unsigned right = RANKSUM_VECTOR_COUNT - failed - unsupported;
    printf("%u of %u cases are right\n", right, RANKSUM_VECTOR_COUNT);
    if (unsupported > 0u) {
        printf("%u were not run, since they need a later core\n", unsupported);
    }
    return failed != 0;
}
#endif
