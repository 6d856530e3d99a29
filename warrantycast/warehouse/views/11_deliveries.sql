-- Rows set aside, whether they could not be read or were read and do not count.
CREATE VIEW store.set_aside AS
WITH nearest AS (
    -- Below a likeness of 0.8, a name is another product's rather than a slip.
    SELECT unknown.product, first(known.product ORDER BY likeness DESC, known.product) AS nearest_product
    FROM (SELECT DISTINCT product FROM store.lines WHERE outcome = 'unknown product') AS unknown,
        store.known_products AS known,
        LATERAL (
            SELECT jaro_winkler_similarity(strip_accents(lower(unknown.product)), strip_accents(lower(known.product)))
        ) AS compared (likeness)
    WHERE likeness >= 0.8
    GROUP BY unknown.product
)
SELECT * EXCLUDE (superseded), true AS is_error FROM store.bad_lines WHERE NOT superseded
UNION ALL BY NAME
SELECT
    file_id, 'recoveries' AS kind, sheet, source_row, claim_id, status, 'recovery=' || recovery AS other_values, false AS is_error,
    CASE outcome WHEN 'no claim' THEN 'no claim that counts has this id, or several folders have one'
        ELSE 'status "' || status || '" does not count (deliveries.ignored_statuses)' END AS reason
FROM store.recovery_lines
WHERE outcome IN ('no claim', 'ignored status')
UNION ALL BY NAME
SELECT
    file_id, kind::VARCHAR AS kind, sheet, source_row, nullif(product, '') AS product,
    CASE coalesce(CASE WHEN taken_as = 'ignored' THEN 'ignored type' END, outcome::VARCHAR)
        WHEN 'ignored type' THEN 'type "' || claim_type || '" does not count'
        WHEN 'ignored status' THEN 'status "' || status || '" does not count (deliveries.'
            || CASE kind WHEN 'sales' THEN 'ignored_sales_statuses)' ELSE 'ignored_statuses)' END
        WHEN 'reversed' THEN 'a claim and its reversal cancel out'
        WHEN 'no original' THEN CASE WHEN quantity < 0 THEN 'quantity' ELSE 'cost' END
            || ' is below 0, and there is no claim for it to reverse'
        ELSE 'unknown product "' || product || '": it has no sales and is in no products file'
            || coalesce('; the nearest known product is "' || nearest_product || '"', '')
    END AS reason,
    outcome IN ('unknown product', 'no original') AS is_error,
    coalesce(report_date, day) AS known_from,
    CASE WHEN kind = 'sales' THEN strftime(day, '%Y-%m') END AS month,
    CASE WHEN kind = 'sales' THEN quantity::VARCHAR END AS units,
    CASE WHEN kind = 'claims' THEN day::VARCHAR END AS claim_date,
    CASE WHEN kind = 'retirements' THEN day::VARCHAR END AS retired_date,
    CASE WHEN kind <> 'sales' THEN sale_date::VARCHAR END AS sale_date,
    CASE WHEN kind <> 'sales' THEN quantity::VARCHAR END AS quantity,
    report_date::VARCHAR AS report_date, production_date::VARCHAR AS production_date, cost::VARCHAR AS cost,
    claim_id, serial, failure_mode, status, quantity::DOUBLE AS quantity_read,
    CASE WHEN foreign_currency IS NULL THEN cost ELSE cost * rate END AS cost_read
FROM store.lines LEFT JOIN nearest USING (product)
WHERE outcome IN ('ignored status', 'unknown product', 'reversed', 'no original');

-- One row per row set aside, with its mapped columns as typed. The dates and numbers of a row that was read, but has an unknown product or an ignored status, show as they were understood.
CREATE VIEW rejected_rows AS
SELECT
    files.name AS source_file,  -- File, as the files view names it
    sheet AS source_sheet,  -- Sheet of the workbook; NULL for other files
    source_row,  -- Row in that file or sheet
    kind,  -- Kind of row, such as 'sales' or 'claims'
    reason,  -- Why it is set aside
    is_error,  -- False for a claim or sale that is only rejected, cancelled or reversed; true for a row to put right
    product,  -- Product
    month,  -- Month of a row of units
    units,  -- Units sold, made or planned
    claim_date,  -- Date of the failure or repair
    sale_date,  -- Date of sale
    report_date,  -- Date of the report
    production_date,  -- Date of production
    claim_id,  -- The claim's id
    serial,  -- The unit's serial number
    failure_mode,  -- Failure mode
    quantity,  -- Claims that the row stands for
    cost,  -- Cost
    status,  -- Status of the claim or sale
    other_values,  -- Any other mapped columns, as name=value
    retired_date  -- Date on which the units left the field
FROM store.set_aside JOIN store.files USING (file_id);

-- One row per file whose rows the warehouse holds. Rows read = taken + superseded + set aside.
CREATE VIEW files AS
SELECT
    name AS source_file,  -- Path below the inbox; an overwritten increment has the run that first saw it added
    source,  -- Subfolder of the inbox; empty for the inbox itself
    kinds,  -- What it holds, such as 'claims' or 'nevada'; empty when it was not understood
    state = 'in inbox' AS in_inbox,  -- False for an increment that was overwritten by the next one, and is kept
    first_run_id,  -- Run that first saw this content
    first_month,  -- First month of its sales or claims
    last_month,  -- Last month that it reaches
    rows_read,  -- Rows of data; each filled cell of a Nevada chart or of monthly totals is one
    coalesce(taken, 0) AS rows_taken,  -- Rows in use
    coalesce(superseded, 0) AS rows_superseded,  -- Rows that another file replaces or repeats
    coalesce(set_aside, 0) AS rows_set_aside,  -- Rows in rejected_rows
    remarks,  -- What was passed over, such as a totals row or a sheet
    sha256  -- SHA-256 of its content
FROM store.files
LEFT JOIN (
    SELECT
        file_id,
        count(*) FILTER (WHERE NOT is_superseded AND NOT is_set_aside) AS taken,
        count(*) FILTER (WHERE is_superseded) AS superseded,
        count(*) FILTER (WHERE is_set_aside) AS set_aside
    FROM (
        SELECT file_id, outcome = 'superseded', outcome IN ('ignored status', 'unknown product', 'reversed', 'no original') FROM store.lines
        UNION ALL SELECT file_id, superseded, false FROM store.entries
        UNION ALL SELECT file_id, superseded, false FROM store.rate_lines
        UNION ALL SELECT file_id, outcome = 'superseded', outcome IN ('no claim', 'ignored status') FROM store.recovery_lines
        UNION ALL SELECT file_id, superseded, NOT superseded FROM store.bad_lines
    ) AS every_row (file_id, is_superseded, is_set_aside)
    GROUP BY file_id
) USING (file_id)
WHERE state <> 'gone';

-- What each run found changed in the inbox: one row per sentence.
CREATE VIEW inbox_changes AS
SELECT
    run_id,  -- Run that found it
    severity,  -- 'info' or 'warning'
    change  -- The change, in plain words
FROM store.changes;

-- Sums of months already closed that a later delivery changed: one row per run, product, month and measure.
CREATE VIEW corrections AS
SELECT
    run_id,  -- Run that took the delivery
    product,  -- Product
    month,  -- Month of the sales or retirements, or of the claims' report date, else of their claim date
    measure,  -- 'units', 'claims', 'cost' or 'retirements'
    was,  -- The sum before the run
    became  -- The sum after it
FROM store.corrections;

-- The checks of the data behind each close: one row per finding, and one per check that found nothing.
CREATE VIEW data_checks AS
SELECT
    as_of,  -- Month closed
    check_name,  -- The check, such as 'claims_missing' or 'sales_volume'
    passed,  -- True on the single row of a check that found nothing
    product,  -- Product concerned; NULL for the whole workspace or a subfolder
    month,  -- Month concerned; NULL when the check passed
    missing_data,  -- Whether the finding is that data seems to be missing
    is_new,  -- Whether the finding was not there at the close before
    observed,  -- What the files hold
    expected,  -- What their history suggests
    message  -- The finding, or what was checked, in plain words
FROM store.data_checks JOIN store.latest_closes USING (close_id);
