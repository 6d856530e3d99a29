-- name: any_on_several_claims
SELECT count(*) > count(DISTINCT hash(claim_id, source)) FROM store.lines JOIN store.files USING (file_id)
WHERE claim_id IS NOT NULL AND outcome = 'taken';

-- name: find_repeated
-- Numbers group faster than text, and an id that is only here because its number is another's comes to no harm.
-- Its result is how many there are.
CREATE OR REPLACE TEMP MACRO id_number(claim_id) AS coalesce(try_cast(claim_id AS UBIGINT), hash(claim_id));

CREATE OR REPLACE TEMP TABLE repeated_ids AS
SELECT id_number(claim_id) FROM store.lines
WHERE claim_id IS NOT NULL AND outcome = 'taken'
GROUP BY ALL
HAVING count(*) > 1;

-- name: find_versions
-- One row per file and id, for the ids that are on more than one line.
CREATE OR REPLACE TEMP TABLE claim_versions AS
SELECT
    claim_id,
    without_zeros(claim_id) AS id_key,
    file_id,
    count(*) AS lines,
    sum(facts::HUGEINT) AS facts,
    min(day) AS day,
    min(hash(product_key)) AS product,
    min(sale_date) AS sale_date,
    min(hash(without_zeros(serial))) FILTER (WHERE serial IS NOT NULL) AS serial,
    bool_and(is_credit) AS only_credits,
    min(product_key) <> max(product_key)
        OR coalesce(min(upper(serial)) <> max(upper(serial)), min(sale_date) <> max(sale_date), false) AS spans_units
FROM keyed_lines
WHERE claim_id IS NOT NULL AND outcome = 'taken' AND id_number(claim_id) IN (FROM repeated_ids)
GROUP BY claim_id, file_id;

-- name: shared_by_sources
WITH latest AS (
    SELECT id_key, source, arg_max(facts, place) AS facts
    FROM claim_versions JOIN file_order USING (file_id)
    GROUP BY ALL
)
SELECT one.source, other.source AS other, count(*) AS claims, count_if(one.facts = other.facts) AS identical
FROM latest AS one JOIN latest AS other ON one.id_key = other.id_key AND one.source < other.source
GROUP BY ALL
ORDER BY ALL;

-- name: share_numbering
UPDATE file_order SET numbering = (SELECT min(numbering) FROM file_order WHERE source = $source)
WHERE numbering IN (SELECT numbering FROM file_order WHERE source = $other);

-- name: find_files_out_of_order
-- Its result is how many pairs there are.
CREATE OR REPLACE TEMP TABLE files_out_of_order AS
WITH files AS (
    FROM file_order JOIN store.files USING (file_id) WHERE file_id IN (SELECT DISTINCT file_id FROM claim_versions)
)
SELECT late.file_id AS late, newer.file_id AS newer
FROM files AS late
JOIN files AS newer ON newer.numbering = late.numbering AND newer.place < late.place AND newer.last_month > late.last_month;

-- name: reopened
-- For each late file, how many of its open claims the newer ones have settled, and the first of those files.
WITH claims AS MATERIALIZED (
    SELECT
        file_id,
        without_zeros(claim_id) AS id_key,
        bool_and(is_unpaid IS true) AS is_open,
        bool_and(is_unpaid IS NOT true AND (paid_date IS NOT NULL OR coalesce(status, payment_status) IS NOT NULL)) AS is_settled
    FROM store.lines
    WHERE claim_id IS NOT NULL AND outcome = 'taken' AND file_id IN (SELECT unnest([late, newer]) FROM files_out_of_order)
    GROUP BY ALL
)
SELECT late, arg_min(newer, place) AS newer, count(DISTINCT id_key) AS claims
FROM claims AS own
JOIN claims AS other USING (id_key)
JOIN files_out_of_order ON late = own.file_id AND newer = other.file_id
JOIN file_order ON file_order.file_id = newer
WHERE own.is_open AND other.is_settled
GROUP BY late
ORDER BY late;

-- name: put_before
-- The file goes before all that reach a later month.
WITH target AS (
    SELECT min(place) - 0.5 AS place FROM file_order
    WHERE file_id IN (SELECT newer FROM files_out_of_order WHERE late = $late)
)
UPDATE file_order SET place = moved.place
FROM (
    SELECT file_id, row_number() OVER (ORDER BY CASE WHEN file_id = $late THEN (FROM target) ELSE place END) AS place
    FROM file_order
) AS moved
WHERE file_order.file_id = moved.file_id;

-- name: find_replaced
-- Credits alone are no version of their claim. Where an id stands for several units, a later file that has
-- only some of them, or another one, replaces it `in_part`.
CREATE OR REPLACE TEMP TABLE replaced_claims AS
WITH versions AS (
    SELECT
        *,
        count_if(spans_units) OVER (PARTITION BY file_id) AS ids_spanning,
        max(lines) FILTER (WHERE spans_units) OVER (PARTITION BY numbering, id_key) AS lines_of_all_units
    FROM claim_versions JOIN file_order USING (file_id)
    WHERE NOT only_credits
),
latest AS (SELECT numbering, id_key, claim_id, max(place) AS place FROM versions GROUP BY ALL)
SELECT
    earlier.claim_id,
    earlier.file_id AS earlier,
    later.file_id AS later,
    earlier.facts <> later.facts AS corrected,
    earlier.day <> later.day
        AND (earlier.product <> later.product OR earlier.sale_date <> later.sale_date OR earlier.serial <> later.serial)
        AS unrelated,
    $by_unit AND coalesce(
        later.lines < later.lines_of_all_units
            OR (unrelated AND earlier.ids_spanning + later.ids_spanning >= $beyond_chance),
        false
    ) AS in_part,
    earlier.claim_id <> later.claim_id AS zeros_differ,
    earlier.day = later.day AND earlier.product = later.product AND coalesce(earlier.sale_date = later.sale_date, true)
        AS agree
FROM versions AS earlier
JOIN latest ON latest.numbering = earlier.numbering AND latest.id_key = earlier.id_key AND latest.place > earlier.place
JOIN versions AS later ON later.claim_id = latest.claim_id AND later.place = latest.place;

-- name: keep_other_ids
-- 007 and 7 are two claims, unless their facts agree or those of most such pairs in the two files do.
DELETE FROM replaced_claims
WHERE zeros_differ AND NOT agree AND (earlier, later) IN (
    SELECT (earlier, later) FROM replaced_claims WHERE zeros_differ GROUP BY ALL HAVING avg(agree::INTEGER) <= 0.5
);

-- name: replacements
SELECT
    earlier,
    later,
    count(*) AS claims,
    count(*) FILTER (WHERE corrected AND NOT in_part) AS corrected,
    count(*) FILTER (WHERE unrelated AND NOT in_part) AS unrelated,
    min(claim_id) FILTER (WHERE unrelated AND NOT in_part) AS example
FROM replaced_claims
GROUP BY earlier, later
ORDER BY later, earlier;

-- name: supersede
UPDATE store.lines SET outcome = 'superseded'
FROM replaced_claims AS replaced
WHERE lines.file_id = replaced.earlier AND lines.claim_id = replaced.claim_id AND NOT in_part;

WITH units AS (
    SELECT line_id, place, numbering, without_zeros(claim_id) AS id_key, product_key,
        coalesce(without_zeros(upper(serial)), sale_date::VARCHAR) AS unit, is_credit
    FROM keyed_lines JOIN file_order USING (file_id)
    WHERE outcome = 'taken' AND id_key IN (SELECT without_zeros(claim_id) FROM replaced_claims WHERE in_part)
)
UPDATE store.lines SET outcome = 'superseded'
WHERE line_id IN (
    SELECT line_id FROM units
    QUALIFY place < max(place) FILTER (WHERE NOT is_credit) OVER (PARTITION BY numbering, id_key, product_key, unit)
);

-- name: count_shared
CREATE OR REPLACE TEMP TABLE shared_ids AS
SELECT DISTINCT claim_id FROM claim_versions
WHERE lines > 1 OR id_key IN (SELECT id_key FROM claim_versions WHERE only_credits);

SELECT count(*) FROM shared_ids;

-- name: group_lines
-- The lines that share an id, each with its `claim`: the id's, or one for each unit if it has several. A line
-- that names no unit goes with the first, and a credit finds its id without the leading zeros too.
CREATE OR REPLACE TEMP TABLE id_lines AS
WITH repeated AS MATERIALIZED (
    SELECT
        line_id, file_id, numbering, claim_id, product_key, day, report_date, sale_date, failure_mode, facts, quantity,
        claim_type, taken_as, amount, is_credit, outcome = 'taken' AS counts, without_zeros(upper(serial)) AS serial
    FROM keyed_lines JOIN file_order USING (file_id)
    WHERE outcome IN ('taken', 'ignored status') AND claim_id IN (FROM shared_ids)
),
ids AS (
    SELECT numbering, claim_id, min(line_id) AS first_line, bool_and(is_credit) AS only_credits FROM repeated GROUP BY ALL
),
owners AS (
    SELECT numbering, claim_id, CASE WHEN only_credits THEN coalesce(original, first_line) ELSE first_line END AS whole_id
    FROM (SELECT *, without_zeros(claim_id) AS id_key FROM ids)
    LEFT JOIN (
        SELECT numbering, without_zeros(claim_id) AS id_key, min(first_line) AS original FROM ids
        WHERE NOT only_credits
        GROUP BY ALL
    ) USING (numbering, id_key)
),
owned AS MATERIALIZED (FROM repeated JOIN owners USING (numbering, claim_id)),
first_units AS (
    SELECT whole_id, product_key, min(serial) AS first_serial, min(sale_date) AS first_sale FROM owned GROUP BY ALL
),
placed AS MATERIALIZED (
    SELECT *, product_key || ' ' || coalesce(serial, first_serial, coalesce(sale_date, first_sale)::VARCHAR, '') AS unit
    FROM owned JOIN first_units USING (whole_id, product_key)
),
spanning AS (SELECT whole_id FROM placed WHERE NOT is_credit GROUP BY whole_id HAVING min(unit) <> max(unit)),
units AS (SELECT whole_id, unit, min(line_id) AS claim FROM placed SEMI JOIN spanning USING (whole_id) GROUP BY ALL)
SELECT
    line_id, file_id, claim_id, day, report_date, sale_date, failure_mode, facts, quantity, amount, is_credit, counts,
    claim_type, taken_as,
    whole_id, units.claim IS NOT NULL AS spans_units, coalesce(CASE WHEN $by_unit THEN units.claim END, whole_id) AS claim
FROM placed LEFT JOIN units USING (whole_id, unit);

-- name: split_by_type
-- A recall and a repair on one order are two claims. A line that gives no type goes with the others.
WITH typed AS (
    SELECT line_id, claim, CASE
        WHEN claim_type IS NULL AND bool_and(taken_as IS NOT NULL) FILTER (WHERE claim_type IS NOT NULL) OVER own
        THEN min(taken_as) OVER own ELSE taken_as
    END AS type
    FROM id_lines
    WHERE claim IN (SELECT claim FROM id_lines WHERE taken_as IS NOT NULL)
    WINDOW own AS (PARTITION BY claim)
)
UPDATE id_lines SET claim = split.claim
FROM (SELECT line_id, min(line_id) OVER (PARTITION BY claim, type) AS claim FROM typed) AS split
WHERE id_lines.line_id = split.line_id;

-- name: merge
-- The line reported first stands for the claim, and among those the dearest. Row order plays no part.
CREATE OR REPLACE TEMP TABLE merged_claims AS
SELECT
    claim,
    first(line_id ORDER BY
        is_credit, taken_as IS NULL, date_trunc('month', coalesce(report_date, day)), date_trunc('month', day),
        failure_mode IS NULL, amount DESC NULLS LAST, facts
    ) AS line_id,
    list(line_id) AS line_ids,
    round(sum(amount), 6) AS cost,
    min(sale_date) AS sale_date
FROM id_lines
WHERE counts
GROUP BY claim
HAVING count(*) > 1 AND NOT bool_and(is_credit);

UPDATE store.lines SET outcome = 'merged', merged_into = merged.standing
FROM (SELECT unnest(line_ids) AS line_id, line_id AS standing FROM merged_claims) AS merged
WHERE lines.line_id = merged.line_id AND merged.line_id <> merged.standing;

UPDATE store.lines
SET
    merged_cost = merged.cost,
    found_sale_date = CASE WHEN lines.sale_date IS NULL AND merged.sale_date <= last_day(day) THEN merged.sale_date END
FROM merged_claims AS merged
WHERE lines.line_id = merged.line_id;

-- name: ids_on_several_units
SELECT name, count(DISTINCT whole_id) AS ids, count(DISTINCT claim) AS claims, min(claim_id) AS example
FROM id_lines JOIN store.files USING (file_id)
WHERE spans_units AND counts AND NOT is_credit
GROUP BY name
ORDER BY name;

-- name: ids_far_apart
-- Files in which most claims of several lines have their failure dates more than $days apart.
WITH claims AS (
    SELECT file_id, min(claim_id) AS claim_id, max(day) - min(day) > $days AS is_far
    FROM id_lines
    WHERE counts AND NOT is_credit
    GROUP BY file_id, claim
    HAVING count(*) > 1
)
SELECT name, count_if(is_far) AS ids, min(claim_id) FILTER (WHERE is_far) AS example
FROM claims JOIN store.files USING (file_id)
GROUP BY name
HAVING ids > count(*) / 2
ORDER BY name;

-- name: ids_with_quantities
SELECT name, count(*) AS lines
FROM store.lines JOIN store.files USING (file_id)
WHERE quantity > 1 AND claim_id IS NOT NULL AND outcome IN ('taken', 'merged')
GROUP BY name
ORDER BY name;

-- name: find_lookalikes
-- Claims with the same facts are a group. For each pair of files, one at least with ids: how many groups they
-- share, at the same size. For speed, claims are first sifted by their dates and cost alone, and against the
-- few that lie outside the file that holds most of their day. Its result is the number of pairs.
CREATE OR REPLACE TEMP TABLE lookalikes AS
WITH claims AS NOT MATERIALIZED (
    SELECT file_id, day, hash(day, sale_date, cost) AS outline FROM store.lines WHERE kind = 'claims' AND outcome = 'taken'
),
daily AS (SELECT day, file_id, count(*) AS lines FROM claims GROUP BY ALL),
main_files AS MATERIALIZED (SELECT day, arg_max(file_id, lines) AS file_id FROM daily GROUP BY day),
shared AS (
    SELECT outline FROM claims
    WHERE outline IN (SELECT outline FROM claims ANTI JOIN main_files USING (day, file_id))
    GROUP BY outline
    HAVING min(file_id) < max(file_id)
),
groups AS MATERIALIZED (
    SELECT
        file_id,
        hash(product_key, day, sale_date, mode_key, cost) AS likeness,
        sum(quantity) AS claims,
        count(claim_id) AS ids,
        bool_or(cost > 0 AND dayofmonth(day) BETWEEN 2 AND 27) AS detailed
    FROM keyed_lines
    WHERE kind = 'claims' AND outcome = 'taken' AND quantity > 0 AND hash(day, sale_date, cost) IN (FROM shared)
    GROUP BY ALL
)
SELECT one.file_id AS one, other.file_id AS other, count(*) AS shared, count_if(one.detailed) AS detailed
FROM groups AS one JOIN groups AS other USING (likeness, claims)
WHERE one.file_id < other.file_id AND one.ids + other.ids > 0
GROUP BY ALL
HAVING count(*) >= $fewest;

-- name: lookalikes
-- With how many groups each pair could share, given their products and months.
WITH sizes AS MATERIALIZED (
    SELECT file_id, product_key, month_number(day) AS month, count(DISTINCT hash(day, sale_date, mode_key, cost)) AS groups
    FROM keyed_lines
    WHERE kind = 'claims' AND outcome = 'taken' AND quantity > 0 AND file_id IN (SELECT unnest([one, other]) FROM lookalikes)
    GROUP BY ALL
)
SELECT one, other, shared, detailed, sum(least(own.groups, others.groups)) AS possible
FROM lookalikes
JOIN sizes AS own ON own.file_id = one
JOIN sizes AS others ON others.file_id = other AND others.product_key = own.product_key AND others.month = own.month
GROUP BY ALL
ORDER BY ALL;

-- name: is_a_selection
-- Whether the earlier file has under half the claims that the later has for its products and span.
WITH claims AS (
    SELECT file_id, product_key, month_number(coalesce(report_date, day)) AS month FROM keyed_lines
    WHERE kind = 'claims' AND file_id IN ($earlier, $later)
),
own AS (FROM claims WHERE file_id = $earlier)
SELECT (SELECT count(*) FROM own) < count(*) / 2
FROM claims SEMI JOIN own USING (product_key)
WHERE file_id = $later AND month BETWEEN (SELECT min(month) FROM own) AND (SELECT max(month) FROM own);
