-- The types of the claims, and the campaigns that they belong to.

-- name: forget
UPDATE store.lines SET taken_as = NULL, campaign = NULL WHERE taken_as IS NOT NULL;

-- name: spellings
SELECT claim_type, count(*) AS lines FROM store.lines
WHERE claim_type IS NOT NULL AND (outcome NOT IN ('superseded', 'ignored status') OR taken_as = 'ignored')
GROUP BY claim_type
ORDER BY lines DESC, claim_type;

-- name: take_as
UPDATE store.lines
SET taken_as = $type, outcome = CASE WHEN $type = 'ignored' THEN 'ignored status' ELSE outcome END
WHERE outcome = 'taken' AND claim_type IN (SELECT unnest($spellings::VARCHAR[]));

-- name: take_early_as_pre_delivery
-- The reader lets an ordinary claim through before its sale only when the settings say so.
UPDATE store.lines SET taken_as = 'pre-delivery'
WHERE kind = 'claims' AND taken_as IS NULL AND sale_date > day AND sale_date > last_day(day);

-- name: kinds_of_claims
-- The ordinary and campaign claims of a product, by what could tell whose they are.
SELECT DISTINCT product, claim_type, failure_mode, taken_as IS NOT NULL AS is_campaign_work
FROM keyed_lines
WHERE kind = 'claims' AND outcome = 'taken' AND coalesce(taken_as, 'campaign') = 'campaign' AND product_key = $key;

-- name: give_to_campaign
UPDATE store.lines SET taken_as = 'campaign', campaign = $campaign
FROM (
    SELECT unnest($products::VARCHAR[]) AS product, unnest($types::VARCHAR[]) AS claim_type,
        unnest($modes::VARCHAR[]) AS failure_mode
) AS own
WHERE kind = 'claims' AND outcome = 'taken' AND campaign IS NULL AND coalesce(taken_as, 'campaign') = 'campaign'
    AND day >= month_date($first_month) AND coalesce(day <= last_day(month_date($through::INTEGER)), true)
    AND lines.product = own.product
    AND lines.claim_type IS NOT DISTINCT FROM own.claim_type AND lines.failure_mode IS NOT DISTINCT FROM own.failure_mode;
