-- The entries that each revision calls for, taken alone. A negative amount changes sides.
CREATE VIEW store.journal_entries AS
WITH totals AS (SELECT close_id, sum(COLUMNS(* EXCLUDE (close_id, product))) FROM store.books GROUP BY close_id),
first_closes AS (
    SELECT close_id FROM store.closes QUALIFY as_of = min(as_of) OVER (ORDER BY close_id)
),
amounts AS (
    SELECT * REPLACE (CASE WHEN close_id IN (FROM first_closes) THEN opening ELSE 0 END AS opening) FROM totals
)
SELECT close_id, place, memo, debited, credited, amount
FROM (UNPIVOT amounts ON COLUMNS(* EXCLUDE (close_id)) INTO NAME movement VALUE amount)
JOIN (VALUES
    (1, 'opening', 'brought_forward', 'liability', 'Reserve on the books before the first close'),
    (2, 'new_sales', 'expense', 'liability', 'Warranty on the units sold'),
    (3, 'reserve_used', 'liability', 'unpaid', 'Claims reported'),
    (4, 'reserve_unwinding', 'interest', 'liability', 'Unwinding of the discount'),
    (5, 'reserve_re_estimate', 'change_of_estimate', 'liability', 'Change of estimate on units sold earlier'),
    (6, 'campaigns_decided', 'expense', 'campaigns', 'Campaigns decided'),
    (7, 'campaigns_used', 'campaigns', 'unpaid', 'Campaign claims reported'),
    (8, 'campaigns_unwinding', 'interest', 'campaigns', 'Unwinding of the discount on campaigns'),
    (9, 'campaigns_re_estimate', 'change_of_estimate', 'campaigns', 'Change of estimate on campaigns'),
    (10, 'other_claims', 'expense', 'unpaid', 'Claims that had no reserve, such as goodwill'),
    (11, 'unpaid_re_estimate', 'change_of_estimate', 'unpaid', 'Unpaid claims first taken up, or valued anew'),
    (12, 'exchange', 'exchange', 'unpaid', 'Exchange differences on claims until they are paid'),
    (13, 'paid', 'unpaid', 'payments', 'Claims paid'),
    (15, 'recovery_income', 'recoverable', 'recovery_income', 'Recoveries expected from suppliers'),
    (16, 'recovered', 'recovered', 'recoverable', 'Recovered from suppliers')
) AS kinds (place, movement, debited, credited, memo) USING (movement)
UNION ALL
SELECT
    close_id,
    14,
    concat(CASE WHEN closing = 0 THEN 'End of the adjustment' ELSE 'Adjustment' END, ' on ', product, ': ', reason, ' (', author, ')'),
    'change_of_estimate',
    'adjustments',
    closing - opening
FROM store.adjustments;

-- Balanced entries for all products together: one row per month closed and line. Posted from the first close, they add
-- up to the liability. A month that is closed again keeps its lines and gains the correcting ones, unless it is after
-- booked_through and not restated.
CREATE VIEW journal AS
WITH postable AS (
    SELECT close_id, as_of, revision
    FROM store.closes LEFT JOIN store.book_settings USING (run_id)
    QUALIFY revision >= max(CASE WHEN as_of > unposted_after THEN revision ELSE 1 END) OVER (PARTITION BY as_of)
),
revisions AS (
    SELECT
        *,
        lag(close_id) OVER (PARTITION BY as_of ORDER BY revision) AS corrected_id,
        corrected_id IS NOT NULL OR as_of < max(as_of) OVER (ORDER BY close_id) AS is_correction
    FROM postable
),
changes AS (
    SELECT as_of, revision, is_correction, place, memo, debited, credited, sum(sign * amount) AS amount
    FROM (
        SELECT *, close_id AS source_id, 1 AS sign FROM revisions
        UNION ALL SELECT *, corrected_id, -1 FROM revisions
    )
    JOIN store.journal_entries AS entries ON entries.close_id = source_id
    GROUP BY ALL
),
accounts AS (FROM store.account_names QUALIFY run_id = max(run_id) OVER ()),
entries AS (
    SELECT
        changes.*,
        row_number() OVER (PARTITION BY as_of ORDER BY revision, place, memo) AS entry,
        CASE WHEN amount > 0 THEN debits.account ELSE credits.account END AS debit_account,
        CASE WHEN amount > 0 THEN credits.account ELSE debits.account END AS credit_account
    FROM changes JOIN accounts AS debits ON debits.role = debited JOIN accounts AS credits ON credits.role = credited
    WHERE amount <> 0 AND debits.account <> credits.account
)
SELECT
    as_of,  -- Month closed
    2 * entry - is_debit::INTEGER AS line,  -- Number of the line in its month, from 1
    entry,  -- Number of the entry in its month; each has one debit and one credit
    CASE WHEN is_debit THEN debit_account ELSE credit_account END AS account,  -- As [books.accounts] named it in the latest run
    CASE WHEN is_debit THEN abs(amount) ELSE 0 END::DECIMAL(18, 2) AS debit,  -- 0 on a credit line
    CASE WHEN is_debit THEN 0 ELSE abs(amount) END::DECIMAL(18, 2) AS credit,  -- 0 on a debit line
    CASE WHEN is_correction THEN 'Correction: ' || memo ELSE memo END AS memo,  -- What the entry is for
    revision,  -- The revision of the month that made it
    is_correction  -- Whether it is the difference from the revision before, or of a month first closed after a later one
FROM entries, (VALUES (true), (false)) AS sides (is_debit)
ORDER BY as_of, line;
