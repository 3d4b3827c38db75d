from ranksum.notices import held_notices, notify


def test_held_notices_come_once_each_and_are_not_logged(caplog):
    with held_notices() as outer:
        notify("first")
        with held_notices() as inner:
            notify("second")
        notify("first")
    notify("third")
    assert (outer, inner) == (["first"], ["second"])
    assert caplog.record_tuples == [("ranksum", 30, "third")]
