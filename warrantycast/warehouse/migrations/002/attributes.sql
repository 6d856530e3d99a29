-- Each attribute that the settings list adds a column to these two tables.

-- The attributes of each line of sales, production or claims, as its file has them.
CREATE TABLE store.written_attributes (
    line_id BIGINT NOT NULL,
    file_id INTEGER NOT NULL,
    plant VARCHAR,
    line VARCHAR,
    supplier VARCHAR,
    part VARCHAR,
    batch VARCHAR,
    firmware VARCHAR,
    dealer VARCHAR,
    region VARCHAR,
    country VARCHAR,
    channel VARCHAR
);

-- Those of the lines that stand, under their names and with what is known of their serials. This and all
-- below but the names are worked out again whenever the inbox changes.
CREATE TABLE store.line_attributes AS SELECT * EXCLUDE (file_id) FROM store.written_attributes;

-- The attributes that have any value, and the kinds of line that have one.
CREATE TABLE store.attributes (
    attribute VARCHAR NOT NULL,
    of_sales BOOLEAN NOT NULL,
    of_production BOOLEAN NOT NULL,
    of_claims BOOLEAN NOT NULL,
    distinct_values BIGINT NOT NULL
);

-- The spelling that results carry for each value. It stays while any file has the value.
CREATE TABLE store.attribute_names (attribute VARCHAR NOT NULL, name VARCHAR NOT NULL);

ALTER TABLE store.lines ADD COLUMN merged_into BIGINT;  -- The line that stands for this one's claim
ALTER TABLE store.lines ADD COLUMN sale_line_id BIGINT;  -- These three by its serial
ALTER TABLE store.lines ADD COLUMN production_line_id BIGINT;
ALTER TABLE store.lines ADD COLUMN found_production_date DATE;
