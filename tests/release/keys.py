"""The keys of JSON documents, at every depth, with their types."""

# The keys of these objects come from the data or from what was learnt, so they are written as *.
KEYED_BY_DATA = (".good_percentiles", ".good_peaks", ".migration_order[].readings")
TYPES = (
    (type(None), "null"),
    (bool, "boolean"),
    (int, "integer"),
    (float, "number"),
    (str, "string"),
    (list | tuple, "array"),
    (dict, "object"),
)


def describe(documents):
    """Each path in any of the documents, as jq writes it, and the types found there."""
    found = {}
    for document in documents:
        for path, name in _walk(document, ""):
            found.setdefault(path or ".", set()).add(name)
    return {path: sorted(found[path]) for path in sorted(found)}


def _walk(value, path):
    yield path, next(name for kind, name in TYPES if isinstance(value, kind))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _walk(item, f"{path}.{'*' if path.endswith(KEYED_BY_DATA) else key}")
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _walk(item, f"{path}[]")


def breaks(released, today):
    for path, was in released.items():
        if path not in today:
            yield f"{path} is gone"
        elif not _still_serves(set(was), set(today[path])):
            yield f"{path} was {' or '.join(was)}, and is {' or '.join(today[path])}"


def _still_serves(was, now):
    if was == {"null"}:
        return True  # the record does not know its type
    if "number" in was:
        was = was | {"integer"}
    return now <= was and now != {"null"}
