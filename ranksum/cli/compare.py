import re
from dataclasses import replace
from typing import Any

import click

from ranksum.cli import inputs, options, outputs
from ranksum.errors import InputError, quoted
from ranksum.methods.catalogue import DEFAULT_METHODS, METHODS, STEPS, names_in
from ranksum.notices import notify
from ranksum.reading.options import ReadOptions


@click.command(epilog=f"Methods: {', '.join(METHODS)}.\n\nSteps: {', '.join(STEPS)}.")
@click.argument("data", nargs=-1)
@options.far
@click.option("--methods", metavar="A,B", help=f"Or all.  [default: {', '.join(DEFAULT_METHODS)}]")
@click.option("--test", "test_data", multiple=True, metavar="DATA", help="Test on these drives.")
@click.option("--train-until", metavar="DATE", help="Train up to this day, and test after it.")
@click.option("--folds", default=5, show_default=True, help="Folds by drive.")
@options.attributes
@click.option("--without", multiple=True, metavar="STEP", help="Switch off a paper's step.")
@click.option("--threshold", "given", multiple=True, metavar="ID=N", help="A vendor's threshold.")
@click.option(
    "--per",
    type=click.Choice(["drive", "year"]),
    default="drive",
    show_default=True,
    help="What the false-alarm rate is counted over.",
)
@options.horizon
@click.option("--timings", is_flag=True, help="Put run times in the results, which then vary.")
@options.seed
@options.report
@options.as_json
@options.reading
def compare(
    data: tuple[str, ...],
    test_data: tuple[str, ...],
    given: tuple[str, ...],
    report: str | None,
    as_json: bool,
    reading: ReadOptions,
    **flags: Any,
) -> None:
    """Measure rank sums beside thresholds and machine learning, at one false-alarm rate.

    DATA is any mix of files, folders, globs and archives. Without it, a simulated fleet is used.
    """
    import ranksum
    from ranksum.calibration.screening import columns_for
    from ranksum.methods.rules import columns_for_rules
    from ranksum.reading.read_fleet import read_paths
    from ranksum.report import comparison, document

    outputs.check_outputs([*data, *test_data], report)
    names = names_in(flags["methods"] or DEFAULT_METHODS, METHODS, "--methods")
    thresholds = dict(map(_threshold, given))
    for_models, for_rules = (
        columns_for("weighted", flags["attributes"]),
        columns_for_rules(names, thresholds),
    )

    def needed(name: str) -> bool:
        return for_models(name) or for_rules(name)

    if data:
        fleet = read_paths(data, replace(reading, wanted=needed))
    else:
        inputs.refuse_without_data(reading)
        fleet = inputs.simulated_fleet(flags["seed"])
    test = read_paths(test_data, replace(reading, wanted=needed)) if test_data else None
    result = ranksum.compare(fleet, test=test, thresholds=thresholds, **flags)
    if not flags["timings"]:
        notify(f"Run time: {comparison.run_times(result)}.")
    if as_json:
        outputs.print_json(result.to_dict())
    else:
        document.show(comparison.for_terminal(result))
    if report is not None:
        outputs.write_report(report, "Drive-failure warnings compared", comparison.for_page(result))


def _threshold(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,3})\s*[=:]\s*(\d{1,3})\s*", text)
    if not match or int(match[2]) > 255:
        raise InputError(
            f"--threshold is {quoted(text)}; write an attribute and a normalized value, as 5=10."
        )
    return int(match[1]), int(match[2])
