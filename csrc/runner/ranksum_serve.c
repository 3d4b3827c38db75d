/* The core behind the line protocol, on standard input and output.
 * SPDX-License-Identifier: MIT
 *
 *     cc -std=c99 -I CORE ranksum_serve.c CORE/ranksum.c -o serve
 *     ranksum vectors verify . --command ./serve
 */
#include <stdio.h>

#ifdef RANKSUM_PRODUCT
#include "ranksum_compiled.h"
#define ANSWER ranksum_answer_product
#else
#include "ranksum_protocol.h"
#define ANSWER ranksum_answer
#endif

int main(void)
{
    static ranksum_session session;
    static char request[RANKSUM_REQUEST_BYTES];
    static char reply[RANKSUM_REPLY_BYTES];
    while (fgets(request, (int)sizeof request, stdin) != NULL) {
        ANSWER(&session, request, reply);
        if (puts(reply) == EOF || fflush(stdout) == EOF) {
            return 1;
        }
    }
    return 0;
}
