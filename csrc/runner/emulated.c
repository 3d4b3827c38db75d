/* The line protocol for an emulator, which writes `request`, calls `answer` and
 * reads `reply`. SPDX-License-Identifier: MIT */
#ifdef RANKSUM_PRODUCT
#include "ranksum_compiled.h"
#define ANSWER ranksum_answer_product
#else
#include "ranksum_protocol.h"
#define ANSWER ranksum_answer
#endif

char request[RANKSUM_REQUEST_BYTES];
char reply[RANKSUM_REPLY_BYTES];
void answer(void);

void answer(void)
{
    static ranksum_session session;
    ANSWER(&session, request, reply);
}
