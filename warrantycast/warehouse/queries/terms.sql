-- name: products
SELECT DISTINCT name FROM store.spelled
WHERE subject = 'product'
    AND spelling IN (FROM store.known_products)
ORDER BY name;

-- name: stated
-- needs: store.entries
-- On the row of a cover, the limits and the cost are the cover's.
SELECT
    spelled.name AS product,
    month_number(warranty_from) AS warranty_from,
    CASE WHEN cover IS NULL OR failure_modes IS NULL THEN COLUMNS(['warranty_months', 'usage_limit', 'unit_cost']) END AS '\0',
    family, policy, free_months, predecessor, discontinued, repeat_claims,
    first_run_id,
    files.name || ', row ' || source_row AS place
FROM store.entries
JOIN store.spelled ON subject = 'product' AND spelling = product
JOIN store.files USING (file_id)
WHERE kind = 'products'
ORDER BY first_run_id, file_id, source_row;

-- name: forget
DELETE FROM store.products;
