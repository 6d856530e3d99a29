-- name: forget
DELETE FROM store.past_usage_limit;

-- name: products_with_readings
-- needs: store.lines WHERE usage > 0
SELECT name FROM store.spelled
WHERE subject = 'product' AND spelling IN (SELECT product FROM store.lines WHERE usage > 0);

-- name: claims
-- In a fixed order, by product as $products lists them. Dates that give only their month stand for its middle.
WITH products AS (SELECT unnest($products::VARCHAR[]) AS product, unnest(range(len($products))) AS place),
lines AS (
    SELECT line_id, file_id, day, coalesce(found_sale_date, sale_date) AS sold, found_sale_date IS NULL AS is_given
    FROM store.lines
    WHERE kind = 'claims'
),
ages AS (
    SELECT
        line_id,
        CASE WHEN bool_or(dayofmonth(day) > 1) OVER file AND bool_or(day < last_day(day)) OVER file
            THEN day ELSE date_trunc('month', day)::DATE + 15 END
        - CASE WHEN bool_or(dayofmonth(sold) > 1) OVER file AND bool_or(sold < last_day(sold)) OVER file
            THEN sold ELSE date_trunc('month', sold)::DATE + 15 END AS days
    FROM lines
    WINDOW file AS (PARTITION BY file_id, is_given)
)
SELECT
    place,
    coalesce(month_number(sale_month), -1) AS lot,
    month_number(claim_month) AS failed,
    days::DOUBLE AS days,
    usage,
    quantity::DOUBLE AS count,
    report_month <= as_of AND standing = 'counted' AS is_known,
    line_id,
    coalesce(cover, $standard) AS cover
FROM store.placed_claims JOIN products USING (product) JOIN ages USING (line_id)
WHERE close_id = $close_id AND taken_as IS NULL AND (standing = 'counted' OR report_month > as_of)
ORDER BY ALL;

-- name: pace
SELECT * FROM store.paces WHERE close_id = $close_id AND product = $product;

-- name: is_unapplied
SELECT usage_limit > 0 AND product NOT IN (SELECT product FROM store.paces WHERE close_id = $close_id)
FROM store.products
WHERE product = $product;
