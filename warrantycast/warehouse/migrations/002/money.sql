-- A line's cost and merged_cost are in its own currency.
ALTER TABLE store.lines ADD COLUMN currency VARCHAR;
ALTER TABLE store.lines ADD COLUMN paid_date DATE;
ALTER TABLE store.lines ADD COLUMN payment_status VARCHAR;
ALTER TABLE store.lines ADD COLUMN recovery DOUBLE;
ALTER TABLE store.lines ADD COLUMN recovery_date DATE;
ALTER TABLE store.lines ADD COLUMN recovery_currency VARCHAR;
-- These five are worked out again whenever the inbox or the settings change.
ALTER TABLE store.lines ADD COLUMN foreign_currency VARCHAR;  -- As the rates name it; NULL for the workspace's
ALTER TABLE store.lines ADD COLUMN rate DOUBLE;
ALTER TABLE store.lines ADD COLUMN converted_cost DOUBLE;  -- Of a whole claim that has a foreign line
ALTER TABLE store.lines ADD COLUMN mixes_currencies BOOLEAN;
ALTER TABLE store.lines ADD COLUMN is_unpaid BOOLEAN;

-- The valid rows of files of exchange rates.
CREATE TABLE store.rate_lines (
    line_id BIGINT NOT NULL,
    file_id INTEGER NOT NULL,
    source_row INTEGER NOT NULL,
    month DATE NOT NULL,
    currency VARCHAR NOT NULL,
    rate DOUBLE NOT NULL,
    superseded BOOLEAN DEFAULT false
);

-- The valid rows of files of recoveries.
CREATE TABLE store.recovery_lines (
    line_id BIGINT NOT NULL,
    file_id INTEGER NOT NULL,
    sheet VARCHAR,
    source_row INTEGER NOT NULL,
    claim_id VARCHAR NOT NULL,
    recovery DOUBLE,
    recovery_date DATE,
    currency VARCHAR,
    status VARCHAR,
    outcome ENUM ('taken', 'superseded', 'ignored status', 'no claim') DEFAULT 'taken'
);

-- The recoveries that stand, from those files and from the claims' own column.
CREATE TABLE store.recoveries (
    line_id BIGINT NOT NULL,  -- Of the claim
    amount DOUBLE,
    original_amount DOUBLE NOT NULL,
    currency VARCHAR,  -- NULL for the workspace's
    rate DOUBLE,
    recovery_date DATE,
    file_id INTEGER NOT NULL,
    sheet VARCHAR,
    source_row INTEGER NOT NULL
);
