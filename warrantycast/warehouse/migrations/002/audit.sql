-- What a close was made with.
CREATE TABLE store.close_methods (close_id INTEGER NOT NULL, model VARCHAR NOT NULL, settings VARCHAR NOT NULL);

CREATE TABLE store.close_files (
    close_id INTEGER NOT NULL,
    source_file VARCHAR NOT NULL,
    kinds VARCHAR NOT NULL,
    in_inbox BOOLEAN NOT NULL,
    rows_read BIGINT NOT NULL,
    sha256 VARCHAR NOT NULL
);

-- What the next close's re-estimate is measured from. A close has one under the model that made it, and one
-- under each later model that has made it again.
CREATE TABLE store.baselines (
    close_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    settings VARCHAR NOT NULL,
    data VARCHAR NOT NULL  -- A digest of the rows that it rests on
);

CREATE TABLE store.bases (
    close_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    product VARCHAR NOT NULL,
    closing DECIMAL(18, 2),
    recorded_cost DECIMAL(18, 2) NOT NULL,
    uncosted_claims DOUBLE NOT NULL,
    cost_by_month DOUBLE[] NOT NULL,
    failure_modes VARCHAR[] NOT NULL,
    prices DOUBLE[] NOT NULL
);

CREATE TABLE store.reserve_changes (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    cause VARCHAR NOT NULL,
    amount DECIMAL(18, 2) NOT NULL
);

CREATE TABLE store.lot_reserves (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    cover VARCHAR,
    lot DATE NOT NULL,
    units DOUBLE NOT NULL,
    ibnr_per_unit DOUBLE NOT NULL,
    future_per_unit DOUBLE NOT NULL,
    cost_per_claim DOUBLE NOT NULL,
    makers_share DOUBLE NOT NULL,
    inflation_factor DOUBLE NOT NULL,
    discount_factor DOUBLE NOT NULL
);

CREATE TABLE store.runoffs (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    reserved_at DATE NOT NULL,
    paid_since DECIMAL(18, 2) NOT NULL,
    paid_estimated DECIMAL(18, 2) NOT NULL,
    still_reserved DECIMAL(18, 2) NOT NULL,
    undiscounted DECIMAL(18, 2) NOT NULL  -- Of still_reserved
);

CREATE TABLE store.close_rates (
    close_id INTEGER NOT NULL,
    month DATE NOT NULL,
    currency VARCHAR NOT NULL,
    rate DOUBLE NOT NULL
);
