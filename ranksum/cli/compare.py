"""The `ranksum compare` command and its flags."""

import re
from dataclasses import replace
from typing import Any

import click

from ranksum.choices import DEFAULT_FOLDS
from ranksum.cli import inputs, options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.inputs import OPTIONAL_DATA_HELP, fleet_flags
from ranksum.errors import InputError, quoted
from ranksum.methods.catalogue import DEFAULT_METHODS, METHODS, STEPS, names_in
from ranksum.notices import notify
from ranksum.reading.options import ReadOptions

_METHOD_MEANINGS = {
    **options.METHOD_MEANINGS,
    "weighted-24h": "weighted, aiming to warn 24 hours ahead or more.",
    "paper": "multivariate with the paper's reference.",
    "paper-threshold": "The paper's rival: a limit on each attribute's growth, set on good drives.",
    "threshold": "Limits on levels and growth, tuned on failures.",
    "vendor": "The drive's own rule: a prefailure attribute at its threshold.",
    "backblaze": "Raw 5, 187, 188, 197 or 198 above 0.",
    "scrutiny": "Scrutiny's fixed limits on those five.",
    "smartd": "Raw 197 or 198 above 0, or vendor.",
    "plate": "Raw 5 above 200.",
    "tree": "Li et al.'s decision tree.",
    "gbrt": "Li et al.'s boosted trees for a health degree.",
    "mlp": "Li et al.'s neural network.",
    "forest": "Xu et al.'s random forest.",
    "adaboost": "Xu et al.'s AdaBoost.",
    "svm": "Xu et al.'s support vector machine.",
    "bayes": "Xu et al.'s naive Bayes.",
    "logistic": "Xu et al.'s logistic regression.",
    "mlp-xu": "Xu et al.'s neural network.",
    "lstm": "Xu et al.'s recurrent network. It needs the package's extra `lstm`.",
    "rgf": "Botezatu et al.'s regularized greedy forest. It needs the package's extra `studies`.",
    "lightgbm": "Boosted trees on levels, growth and bursts.",
}
_STEP_MEANINGS = {
    "change-rates": "Li et al.: rates of change as features.",
    "failure-window": "Li et al.: learn only from a failed drive's last days.",
    "class-weights": "Li et al.: give failed drives a fixed share of the weight.",
    "loss-weights": "Li et al.: make a false alarm cost more than a miss.",
    "split-limits": "Li et al.: the least size of a tree's nodes.",
    "pruning": "Li et al.: cut back the tree.",
    "voting": "Li et al.: let the last few readings vote.",
    "personal-window": "Li et al.: find when each drive began to decline.",
    "discretisation": "Xu et al.: reduce error counts to their signs. Only --literal has it.",
    "differences": "Xu et al.: changes between readings as features.",
    "relabelling": "Xu et al.: label the days before a failure as failed too.",
    "sampling": "Train on a few readings of each drive.",
    "smoothing": "Botezatu et al.: smooth each attribute over time.",
    "downsampling": "Botezatu et al.: train on fewer good drives.",
}


@click.command(
    cls=Command,
    arguments={"DATA": OPTIONAL_DATA_HELP},
    examples={
        "Set a rank sum beside tuned thresholds": (
            "ranksum compare history/ --methods rarity,threshold --far 0.5"
        ),
        "Train on some drives, and test on others": (
            "ranksum compare history/ --methods rarity,smartd --test other-drives/"
        ),
    },
)
@click.argument("data", nargs=-1)
@options.far
@flag(
    "--methods",
    multiple=True,
    metavar="A,B",
    help="The methods to compare, with commas between them, or `all`. The paper is Hughes et "
    "al. (2002).",
    otherwise=", ".join(DEFAULT_METHODS),
    meanings={name: _METHOD_MEANINGS[name] for name in METHODS},
)
@flag(
    "--test",
    "test_data",
    multiple=True,
    metavar="DATA",
    help="Train on all of the first DATA, and test on these drives. May be repeated.",
)
@flag(
    "--train-until",
    metavar="DATE",
    help="Train on the readings up to this day, and test on those after it.",
    otherwise="no split in time",
)
@flag(
    "--folds",
    default=DEFAULT_FOLDS,
    metavar="N",
    help="Split the drives into this many groups, and test each after training on the others.",
)
@flag(
    "--repeats",
    default=1,
    metavar="N",
    help="Run with this many seeds, and show each figure's mean and standard deviation.",
)
@options.attributes
@options.per("drive", "year")
@options.new_alarms
@options.horizon
@options.window
@options.reference_size
@options.reference
@options.keep_zeros
@flag(
    "--threshold",
    "vendor_thresholds",
    multiple=True,
    metavar="ID=N",
    help="For vendor: an attribute's threshold on its normalized value, as in 5=10. May be "
    "repeated.",
    otherwise="from the data or the model",
)
@flag(
    "--literal",
    is_flag=True,
    help="Run the learned methods as their papers give them, and not as adapted to this data.",
)
@flag(
    "--without",
    multiple=True,
    metavar="STEP",
    help="Switch off one step of a learned method, to see what it is worth. May be repeated.",
    meanings={name: _STEP_MEANINGS[name] for name in STEPS},
)
@flag(
    "--timings", is_flag=True, help="Put run times in the results, which then vary from run to run."
)
@options.seed
@options.report
@options.as_json
@fleet_flags
def compare(
    data: tuple[str, ...],
    methods: tuple[str, ...],
    test_data: tuple[str, ...],
    attributes: tuple[str, ...],
    keep_zeros: bool,
    vendor_thresholds: tuple[str, ...],
    timings: bool,
    seed: int,
    report: str | None,
    as_json: bool,
    reading: ReadOptions,
    **settings: Any,
) -> None:
    """Compare rank sums with thresholds and machine learning.

    Each method is set for the same false-alarm rate, and tested on drives that it was not trained
    on. A fixed rule, such as vendor, has whatever rate it gives.
    """
    import ranksum
    from ranksum.calibration.screening import learnable_columns
    from ranksum.methods.rules import columns_for_rules
    from ranksum.reading.read_fleet import read_paths
    from ranksum.report.comparison import layout

    outputs.check_outputs([*data, *test_data], report)
    thresholds = _parse_thresholds(vendor_thresholds)
    names = names_in(methods or DEFAULT_METHODS, METHODS, "--methods")
    for_rules = columns_for_rules(names, thresholds)
    for_models = learnable_columns(attributes)
    needed = replace(reading, wanted=lambda name: for_models(name) or for_rules(name))
    if data:
        fleet = read_paths(data, inputs.options_for_paths(needed, data, test_data))
    else:
        inputs.refuse_without_data(reading)
        fleet = inputs.simulated_fleet(seed)
    for_test = inputs.options_for_paths(needed, test_data, data)
    result = ranksum.compare(
        fleet,
        methods=names,
        test=read_paths(test_data, for_test) if test_data else None,
        attributes=attributes,
        thresholds=thresholds,
        ignore_zeros=not keep_zeros,
        seed=seed,
        timings=timings,
        **settings,
    )
    if not timings:
        notify(f"Run time: {layout.run_times(result)}.")
    outputs.print_result(result.to_dict(), layout.for_terminal(result), as_json)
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
