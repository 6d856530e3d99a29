ALTER TABLE store.lines ADD COLUMN claim_type VARCHAR;  -- As written
-- These two are worked out again whenever the inbox or the settings change.
ALTER TABLE store.lines ADD COLUMN taken_as VARCHAR;  -- NULL for an ordinary claim
ALTER TABLE store.lines ADD COLUMN campaign VARCHAR;

-- Where the claims that are not ordinary stood at a close, and how that moved since the one before.
-- A declared campaign has a row from its first month, with or without claims.
CREATE TABLE store.other_claims (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    claim_type VARCHAR NOT NULL,
    campaign VARCHAR,
    claims BIGINT NOT NULL,
    recorded_cost DECIMAL(18, 2) NOT NULL,
    uncosted_claims DOUBLE NOT NULL,
    full_claim_cost DOUBLE,
    opening DECIMAL(18, 2) NOT NULL,
    new_sales DECIMAL(18, 2) NOT NULL,  -- The reserve of a campaign, at the close that first has it
    paid DECIMAL(18, 2) NOT NULL,
    paid_estimated DECIMAL(18, 2) NOT NULL,
    unwinding DECIMAL(18, 2) NOT NULL,
    re_estimate DECIMAL(18, 2) NOT NULL,
    closing DECIMAL(18, 2) NOT NULL
);

CREATE TABLE store.campaigns (
    close_id INTEGER NOT NULL,
    campaign VARCHAR NOT NULL,
    product VARCHAR NOT NULL,
    from_month DATE NOT NULL,
    units BIGINT NOT NULL,
    claims DOUBLE NOT NULL,
    claims_p05 DOUBLE NOT NULL,
    claims_p95 DOUBLE NOT NULL,
    cost_p05 DOUBLE NOT NULL,
    cost_p95 DOUBLE NOT NULL,
    cost_within_12_months DOUBLE NOT NULL
);
