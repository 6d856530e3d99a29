-- What each file's reading took for granted, held against the other files.

-- name: forget
DELETE FROM store.readings WHERE file_id = $file_id;

-- name: premises
SELECT DISTINCT file_id, name, sheet, value
FROM store.readings JOIN store.files USING (file_id)
WHERE topic = $topic AND state = 'in inbox'
ORDER BY name, sheet, value;

-- name: months_sold
SELECT DISTINCT month_number(day), file_id = $file_id AND coalesce(sheet, '') = $sheet
FROM store.lines
WHERE kind = 'sales' AND quantity > 0;

-- name: claims_by_sale_month
-- Of the other tables. An untraced claim has no month of sale, and its own month is the latest it could be.
SELECT month_number(coalesce(sale_date, day)), sale_date IS NOT NULL, sum(quantity)::BIGINT
FROM store.lines
WHERE kind = 'claims' AND NOT (file_id = $file_id AND coalesce(sheet, '') = $sheet)
GROUP BY ALL;
