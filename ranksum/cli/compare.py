import re
from dataclasses import replace
from typing import Literal, get_args

import click

from ranksum.choices import DEFAULT_FOLDS, DEFAULT_PER, DEFAULT_REFERENCE_KIND, ReferenceKind
from ranksum.cli import inputs, options, outputs
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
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
@click.option("--folds", default=DEFAULT_FOLDS, show_default=True, help="Folds by drive.")
@click.option("--repeats", default=1, show_default=True, help="Seeds to run, for mean and spread.")
@options.attributes
@click.option(
    "--window", default=DEFAULT_WINDOW, show_default=True, help="A rank sum's warning set."
)
@click.option(
    "--reference-size", default=DEFAULT_REFERENCE, show_default=True, help="Its reference set."
)
@click.option("--keep-zeros", is_flag=True, help="Rank zeros too, in the paper's tests.")
@click.option(
    "--reference",
    type=click.Choice(get_args(ReferenceKind)),
    default=DEFAULT_REFERENCE_KIND,
    show_default=True,
    help="For single, ored and multivariate, as in calibrate.",
)
@click.option("--without", multiple=True, metavar="STEP", help="Switch off a paper's step.")
@click.option("--literal", is_flag=True, help="Keep the learned methods to their papers' recipes.")
@click.option(
    "--threshold", "vendor_thresholds", multiple=True, metavar="ID=N", help="A vendor's threshold."
)
@click.option(
    "--per",
    type=click.Choice(["drive", "year"]),
    default=DEFAULT_PER,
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
    far: float,
    methods: str | None,
    test_data: tuple[str, ...],
    train_until: str | None,
    folds: int,
    repeats: int,
    attributes: tuple[str, ...],
    window: int,
    reference_size: int,
    keep_zeros: bool,
    reference: ReferenceKind,
    without: tuple[str, ...],
    literal: bool,
    vendor_thresholds: tuple[str, ...],
    per: Literal["drive", "year"],
    horizon: float,
    timings: bool,
    seed: int,
    report: str | None,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Measure rank sums beside thresholds and machine learning, at one false-alarm rate.

    DATA is any mix of files, folders, globs and archives. Without it, a simulated fleet is used.
    """
    import ranksum
    from ranksum.calibration.screening import columns_for
    from ranksum.methods.rules import columns_for_rules
    from ranksum.reading.read_fleet import read_paths
    from ranksum.report.comparison import layout
    from ranksum.report.document import show

    outputs.check_outputs([*data, *test_data], report)
    thresholds = _parse_thresholds(vendor_thresholds)
    names = names_in(methods or DEFAULT_METHODS, METHODS, "--methods")
    for_rules = columns_for_rules(names, thresholds)
    for_models = columns_for("weighted", attributes)
    needed = replace(reading, wanted=lambda name: for_models(name) or for_rules(name))
    if data:
        fleet = read_paths(data, inputs.for_part(needed, data, test_data))
    else:
        inputs.refuse_without_data(reading)
        fleet = inputs.simulated_fleet(seed)
    for_test = inputs.for_part(needed, test_data, data)
    result = ranksum.compare(
        fleet,
        far,
        methods=methods,
        test=read_paths(test_data, for_test) if test_data else None,
        train_until=train_until,
        attributes=attributes,
        without=without,
        literal=literal,
        thresholds=thresholds,
        window=window,
        reference_size=reference_size,
        ignore_zeros=not keep_zeros,
        reference=reference,
        per=per,
        horizon=horizon,
        folds=folds,
        seed=seed,
        repeats=repeats,
        timings=timings,
    )
    if not timings:
        notify(f"Run time: {layout.run_times(result)}.")
    if as_json:
        outputs.print_json(result.to_dict())
    else:
        show(layout.for_terminal(result))
    if report is not None:
        outputs.write_report(report, "Drive-failure warnings compared", layout.for_page(result))


def _parse_thresholds(given: tuple[str, ...]) -> dict[int, int]:
    thresholds = {}
    for text in given:
        match = re.fullmatch(r"\s*(\d{1,3})\s*[=:]\s*(\d{1,3})\s*", text)
        if not match or int(match[2]) > 255:
            raise InputError(
                f"--threshold is {quoted(text)}; write an attribute and a normalized value, as "
                "5=10."
            )
        thresholds[int(match[1])] = int(match[2])
    return thresholds
