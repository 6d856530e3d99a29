-- name: production_without_sales
-- needs: store.lines WHERE kind = 'production'
SELECT product, list(month_number(month) ORDER BY month) AS months, list(units ORDER BY month) AS units
FROM store.units
WHERE kind = 'production' AND month <= month_date($as_of)
    AND product NOT IN (SELECT product FROM sales WHERE month <= month_date($as_of))
GROUP BY product
HAVING max(units) > 0
ORDER BY product;

-- name: has_sales
SELECT count(*) > 0 FROM sales WHERE month <= month_date($as_of);

-- name: claims_with_production_month
WITH cells AS (
    SELECT
        product,
        month_number(production_month) AS produced,
        month_number(sale_month) AS sold,
        month_number(claim_month) AS failed,
        month_number(report_month) AS reported,
        sum(quantity)::DOUBLE AS claims
    FROM store.dated_claims
    WHERE report_month <= month_date($as_of) AND production_month IS NOT NULL AND list_contains($products, product)
        AND taken_as IS NULL
    GROUP BY ALL
)
SELECT * FROM cells ORDER BY ALL;

-- name: components
-- needs: store.entries
SELECT * FROM components ORDER BY product, component;

-- name: components_set_aside
SELECT coalesce(product, '') AS product, format('{}, row {} is set aside: {}', source_file, source_row, reason) AS why
FROM rejected_rows
WHERE kind = 'components'
ORDER BY source_file, source_row;

-- name: component_tests
-- needs: store.entries
SELECT * FROM component_tests WHERE test_month <= month_date($as_of) ORDER BY ALL;
