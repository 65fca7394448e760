import pickle

from rvgen.core.log import Log, NoEffect


def test_a_note_keeps_its_kind_through_a_log_and_a_pickle():
    log = Log()
    log.warn(NoEffect.of("--nest", "no column has a dot"))
    (note,) = pickle.loads(pickle.dumps(log.warnings)).values()
    assert isinstance(note, NoEffect)
    assert (note, note.option) == ("--nest has no effect: no column has a dot", "--nest")
