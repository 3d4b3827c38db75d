/* See ranksum_runner.h. SPDX-License-Identifier: MIT */
#include "ranksum_runner.h"

/* First, because it sets how much room a session has. */
#include "ranksum_vectors.h"

#ifdef RANKSUM_PRODUCT
#include "ranksum_compiled.h"
#define ANSWER ranksum_answer_product
#else
#include "ranksum_protocol.h"
#define ANSWER ranksum_answer
#endif

static int same(const char *one, const char *other)
{
    while (*one != '\0' && *one == *other) {
        one++;
        other++;
    }
    return *one == *other;
}

/* Returns 1 if the case failed, and otherwise 0. */
static unsigned run_case(const ranksum_vector *vector, void (*report)(const ranksum_failure *))
{
    static ranksum_session session;
    static char reply[RANKSUM_REPLY_BYTES];
    for (const char *const *line = vector->lines; *line != NULL; line += 2) {
        ANSWER(&session, line[0], reply);
        if (!same(reply, line[1])) {
            const ranksum_failure failure = {vector->id, vector->flags, line[0], line[1], reply};
            if (report != NULL) {
                report(&failure);
            }
            return 1;
        }
    }
    return 0;
}

unsigned ranksum_run_vectors(void (*report)(const ranksum_failure *failure))
{
    unsigned failed = 0;
#ifdef RANKSUM_COMPILED_LINES
    static const char *const lines[] = {RANKSUM_COMPILED_LINES};
    static const ranksum_vector config = {"ranksum_config.h", "other-config", lines, 1};
    failed += run_case(&config, report);
#endif
    for (size_t i = 0; i < RANKSUM_VECTOR_COUNT; i++) {
        if (ranksum_vectors[i].protocol <= RANKSUM_PROTOCOL_VERSION) {
            failed += run_case(&ranksum_vectors[i], report);
        }
    }
    return failed;
}

unsigned ranksum_config_is_tested(void)
{
#ifdef RANKSUM_COMPILED_LINES
    return 1;
#else
    return 0;
#endif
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
    const unsigned total = RANKSUM_VECTOR_COUNT + ranksum_config_is_tested();
    printf("%u of %u cases are right\n", total - failed - unsupported, total);
#ifdef RANKSUM_PRODUCT
    puts(ranksum_config_is_tested()
             ? "One of the cases was the compiled-in ranksum_config.h"
             : "The compiled-in config was NOT tested: built without ranksum_config.h");
#endif
    if (unsupported > 0u) {
        printf("%u were not run, since they need a later core\n", unsupported);
    }
    return failed != 0;
}
#endif
