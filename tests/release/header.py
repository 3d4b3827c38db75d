"""Turns ranksum.h into a C file that builds only while each declaration keeps its meaning."""

import re

PREAMBLE = """\
/* Builds only while ranksum.h keeps each declaration of this release. Written by record.py. */
#include "ranksum.h"

#define KEPT(fact) _Static_assert(fact, #fact)
#define HAS_TYPE(value, type) _Generic((value), type: 1, default: 0)
#define KEPT_VALUE(name, value) KEPT((name) == (value) && HAS_TYPE(name, __typeof__(value)))
#define KEPT_FIELD(name, field)                                                \\
    KEPT(offsetof(name, field) == offsetof(struct released_##name, field) &&   \\
         HAS_TYPE(&((name *)0)->field, __typeof__(&((struct released_##name *)0)->field)))
"""


def proof(header):
    text = re.sub(r"/\*.*?\*/", "", header, flags=re.S)
    parts = [PREAMBLE, _macros(text), *_enums(text), *_structs(text), _functions(text)]
    return "\n".join([*parts, "int main(void)\n{\n    return 0;\n}\n"])


def _macros(text):
    lines = []
    for name, parameter, value in re.findall(r"^#define (\w+)(?:\((\w+)\))? +(\S.*)", text, re.M):
        if name == "RANKSUM_VERSION":
            lines.append(f"KEPT({name} >= {value.strip()});\n")
            continue
        if not parameter:
            lines.append(f"KEPT_VALUE({name}, {value.strip()});\n")
            continue
        for number in ("1", "250"):
            lines.append(f"KEPT_VALUE({name}({number}), {value.replace(parameter, number)});\n")
    return "".join(lines)


def _enums(text):
    for body, name in re.findall(r"typedef enum \{(.*?)\} (\w+);", text, re.S):
        lines = [f"KEPT(sizeof({name}) == sizeof(int));\n"]
        for entry in body.split(","):
            constant, value = entry.split("=")
            lines.append(f"KEPT_VALUE({constant.strip()}, {value.strip()});\n")
        yield "".join(lines)


def _structs(text):
    for body, name in re.findall(r"typedef struct \{(.*?)\} (\w+);", text, re.S):
        fields = [field.strip() for field in body.split(";")[:-1]]
        lines = [f"struct released_{name} {{\n", *(f"    {field};\n" for field in fields), "};\n"]
        for field in fields:
            member = re.split(r"[ *]", field)[-1].partition("[")[0]
            lines.append(f"KEPT_FIELD({name}, {member});\n")
        yield "".join(lines)


def _functions(text):
    """The pointers make the linker look for each definition too."""
    lines = []
    prototype = r"^(\w[\w *]*?) ?(ranksum_\w+)\((.*?)\);"
    for result, name, parameters in re.findall(prototype, text, re.M | re.S):
        lines.append(f"{result} (*kept_{name})({' '.join(parameters.split())}) = {name};\n")
        lines.append(f"KEPT(HAS_TYPE(&{name}, __typeof__(kept_{name})));\n")
    return "".join(lines)
