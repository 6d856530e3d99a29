-- The attributes of the lines that stand, one to a row.
CREATE VIEW store.attribute_values AS
FROM store.line_attributes UNPIVOT (value FOR attribute IN (COLUMNS(* EXCLUDE (line_id))));

-- Each unit with a serial that was sold and has not come back, by its latest sale.
CREATE VIEW store.serials AS
SELECT
    line_id,
    spelled.name AS product,
    serial,
    day AS sale_month,
    date_trunc('month', coalesce(production_date, found_production_date))::DATE AS production_month,
    warranty_months
FROM store.lines JOIN store.spelled ON subject = 'product' AND spelling = product
WHERE kind = 'sales' AND outcome = 'taken' AND serial IS NOT NULL AND quantity <> 0
WINDOW unit AS (PARTITION BY spelled.name, ltrim(upper(serial), '0'))
QUALIFY sum(quantity) OVER unit > 0
    AND row_number() OVER (unit ORDER BY quantity > 0 DESC, coalesce(sale_date, day) DESC, line_id DESC) = 1;

-- Units sold with their attributes, as the inbox stands now: one row per row of the sales files. Each attribute that the settings list is a further column.
CREATE VIEW units AS
SELECT
    product,  -- Product
    month AS sale_month,  -- Month of sale
    production_month,  -- Month of production; NULL when neither the row nor its serial gives it
    serial,  -- The unit's serial number; NULL when not given
    units,  -- Units sold; negative for returns
    plant,  -- Plant. Like each attribute, it is the row's own, else that of its serial's production, else NULL
    line,  -- Production line
    supplier,  -- Supplier
    part,  -- Part
    batch,  -- Batch
    firmware,  -- Version of the firmware
    dealer,  -- Dealer
    region,  -- Region
    country,  -- Country
    channel,  -- Sales channel
    attributes.* EXCLUDE (line_id, plant, line, supplier, part, batch, firmware, dealer, region, country, channel)
FROM store.unit_lines LEFT JOIN store.line_attributes AS attributes USING (line_id)
WHERE kind = 'sales';
