"""`ranksum_product.h`: the part of a profile's runners that knows the names in its config."""

from ranksum.firmware.vectors.product import Product
from ranksum.smart.shortfall import NORMALIZED_MAX

PRODUCT_HEADER = "ranksum_product.h"
PRODUCT_MACRO = "RANKSUM_PRODUCT"  # makes a runner include it

_TEMPLATE = """\
/* Written by `ranksum vectors generate`, for ranksum_compiled.h. */

/* Each request, and the reply when ranksum_config.h is the profile's. */
#define RANKSUM_COMPILED_LINES \\
{lines}
    NULL

/* An enumerator cannot be tested with #ifdef. So the header is included in the
 * function, where those that it has hide these, and any other is found absent. */
{stand_ins}

static void answer_compiled(ranksum_session *session)
{{
#include "ranksum_config.h"

    if (take_verb(session, "config")) {{
        give_config(session, &ranksum_profile);
    }} else if (take_verb(session, "channel")) {{
        give_channel(session, &ranksum_profile);
{branches}
    }} else {{
        give(session, RANKSUM_BAD_ARGUMENT);
    }}
}}
"""
_BRANCH = """\
    }} else if (take_verb(session, "{name}")) {{
        give(session, RANKSUM_OK);
"""
_MACRO = """\
#ifdef {name}
        give_wide(session, {name});
#endif"""
_ENUMERATOR = """\
        give_enumerator(session, {name});"""
_READING = """\
#ifdef {name}
        for (unsigned normalized = 0; normalized <= {most}u; normalized++) {{
            give_wide(session, {name}(normalized));
        }}
#endif"""


def product_header(product: Product) -> str:
    kinds = (
        (_MACRO, product.macros),
        (_ENUMERATOR, product.enumerators),
        (_READING, product.baselines),
    )
    branches = [
        (_BRANCH + body).format(name=name, most=NORMALIZED_MAX)
        for body, names in kinds
        for name in names
    ]
    lines = [f'    "{each.request}", "{each.reply}", \\' for each in product.questions]
    stand_ins = [f"enum {{ {name} = RANKSUM_ABSENT }};" for name in product.enumerators]
    return _TEMPLATE.format(
        lines="\n".join(lines), stand_ins="\n".join(stand_ins), branches="\n".join(branches)
    )
