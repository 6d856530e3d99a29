-- A line of sales may give its length of warranty. A claim finds it by its serial, or by where it was sold.
ALTER TABLE store.lines ADD COLUMN warranty_months INTEGER;
ALTER TABLE store.lines ADD COLUMN found_months INTEGER;  -- The longest that the claim's unit can have
ALTER TABLE store.lines ADD COLUMN is_length_known BOOLEAN;  -- Whether it can have no other

ALTER TABLE store.entries ADD COLUMN cover VARCHAR;
ALTER TABLE store.entries ADD COLUMN failure_modes VARCHAR;

-- warranty_months is the longest of a lot, under any cover. These are of its standard cover.
ALTER TABLE store.lots ADD COLUMN stated_months INTEGER;  -- By the products file or the settings
ALTER TABLE store.lots ADD COLUMN shortest_months INTEGER;
ALTER TABLE store.lots ADD COLUMN longest_months INTEGER;

CREATE TABLE store.cover_modes (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    failure_mode VARCHAR NOT NULL,
    cover VARCHAR NOT NULL
);

CREATE TABLE store.cover_lots (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    cover VARCHAR NOT NULL,
    month DATE NOT NULL,
    warranty_months INTEGER NOT NULL
);

CREATE TABLE store.lot_lengths (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    month DATE NOT NULL,
    warranty_months INTEGER NOT NULL,
    units DOUBLE NOT NULL
);

CREATE TABLE store.cover_reserves (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    cover VARCHAR NOT NULL,
    failure_modes VARCHAR NOT NULL,
    warranty_months INTEGER NOT NULL,
    claims_so_far DOUBLE NOT NULL,
    claims DOUBLE NOT NULL,
    claims_p05 DOUBLE NOT NULL,
    claims_p50 DOUBLE NOT NULL,
    claims_p95 DOUBLE NOT NULL,
    ibnr_claims DOUBLE NOT NULL,
    cost DOUBLE,
    cost_p05 DOUBLE,
    cost_p50 DOUBLE,
    cost_p95 DOUBLE,
    cost_within_12_months DOUBLE,
    cost_per_claim DOUBLE,
    accrual_rate DOUBLE
);
