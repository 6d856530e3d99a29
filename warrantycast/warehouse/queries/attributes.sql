-- The attributes of sales, production and claims. Python fills in the names in braces.

-- name: columns
SELECT * EXCLUDE (line_id) FROM store.line_attributes LIMIT 0;

-- name: add_column
ALTER TABLE store.written_attributes ADD COLUMN {attribute} VARCHAR;
ALTER TABLE store.line_attributes ADD COLUMN {attribute} VARCHAR;

-- name: drop_column
ALTER TABLE store.written_attributes DROP COLUMN {attribute};
ALTER TABLE store.line_attributes DROP COLUMN {attribute};

-- name: add_lines
INSERT INTO store.written_attributes BY NAME SELECT *, $file_id AS file_id FROM incoming_rows;

-- name: forget
DELETE FROM store.line_attributes;
DELETE FROM store.attributes;

-- name: written
SELECT count(COLUMNS(* EXCLUDE (line_id, file_id))) FROM store.written_attributes;

-- name: forget_names
DELETE FROM store.attribute_names WHERE attribute NOT IN (SELECT unnest($kept::VARCHAR[]));

-- name: gather
-- Most lines have only their own attributes, and are copied without a join.
-- Of a claim's further lines, the dearest that has a value gives it.
INSERT INTO store.line_attributes BY NAME
WITH further AS MATERIALIZED (
    SELECT merged_into AS line_id, arg_max(COLUMNS([{names}]), (coalesce(cost, 0), -lines.line_id))
    FROM store.lines JOIN store.written_attributes USING (line_id)
    WHERE merged_into IS NOT NULL
    GROUP BY merged_into
),
others AS MATERIALIZED (
    SELECT line_id, outcome, sale_line_id, production_line_id FROM store.lines
    WHERE outcome <> 'taken' OR coalesce(sale_line_id, production_line_id) IS NOT NULL
        OR line_id IN (SELECT line_id FROM further)
)
SELECT line_id, COLUMNS([{names}]) FROM store.written_attributes ANTI JOIN others USING (line_id)
UNION ALL BY NAME
SELECT lines.line_id, {first_known}
FROM others AS lines
LEFT JOIN store.written_attributes AS own ON own.line_id = lines.line_id
LEFT JOIN further ON further.line_id = lines.line_id
LEFT JOIN store.written_attributes AS sold ON sold.line_id = lines.sale_line_id
LEFT JOIN store.written_attributes AS made ON made.line_id = lines.production_line_id
WHERE outcome = 'taken' AND coalesce(own.line_id, further.line_id, sold.line_id, made.line_id) IS NOT NULL;

-- name: find_names
-- Values that differ only in case or spacing are one. So are codes that differ only in leading zeros, unless one
-- file has both. A value keeps the name that it has; a new one gets its commonest spelling in the earliest file.
CREATE OR REPLACE TEMP TABLE named_spellings AS
WITH spellings AS MATERIALIZED (
    SELECT spelling, file_id, uses, regexp_replace(lower(nfc_normalize(spelling)), '[\s\p{{Z}}]', '', 'g') AS exact
    FROM (
        SELECT {attribute} AS spelling, file_id, count(*) AS uses FROM store.written_attributes GROUP BY ALL
        UNION ALL SELECT name, NULL, 0 FROM store.attribute_names WHERE attribute = $attribute
    )
    WHERE spelling IS NOT NULL
),
told_apart AS (
    SELECT without_zeros(exact) AS code FROM spellings GROUP BY code, file_id HAVING min(exact) <> max(exact)
),
keyed AS (
    SELECT *, CASE WHEN without_zeros(exact) IN (FROM told_apart) THEN exact ELSE without_zeros(exact) END AS key
    FROM spellings
)
SELECT DISTINCT spelling, name
FROM keyed
JOIN (
    SELECT key, arg_min(spelling, (coalesce(file_id, 0), -uses, spelling)) AS name FROM keyed GROUP BY key
) USING (key)
WHERE file_id IS NOT NULL;

-- name: forget_names_of
DELETE FROM store.attribute_names WHERE attribute = $attribute;

-- name: keep_names
INSERT INTO store.attribute_names SELECT DISTINCT $attribute, name FROM named_spellings;

-- name: rename
UPDATE store.line_attributes SET {attribute} = named.name
FROM named_spellings AS named
WHERE line_attributes.{attribute} = named.spelling AND named.spelling <> named.name;

-- name: describe
-- The lines of units are the fewer, so it is those that are looked up.
INSERT INTO store.attributes
WITH filled AS (
    SELECT coalesce(kind, 'claims') AS kind, count(COLUMNS([{names}]))
    FROM store.line_attributes LEFT JOIN (SELECT line_id, kind FROM store.lines WHERE kind <> 'claims') USING (line_id)
    GROUP BY 1
),
different AS (SELECT count(DISTINCT COLUMNS([{names}])) FROM store.line_attributes)
SELECT attribute, bool_or(kind = 'sales'), bool_or(kind = 'production'), bool_or(kind = 'claims'), value
FROM (FROM filled UNPIVOT (quantity FOR attribute IN ({names})))
JOIN (FROM different UNPIVOT (value FOR attribute IN ({names}))) USING (attribute)
WHERE quantity > 0
GROUP BY attribute, value
ORDER BY list_position([{names}], attribute);

-- name: in_use
SELECT attribute FROM store.attributes;
