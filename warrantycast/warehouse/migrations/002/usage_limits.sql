ALTER TABLE store.lines ADD COLUMN usage DOUBLE;
ALTER TABLE store.entries ADD COLUMN usage_limit DOUBLE;
ALTER TABLE store.products ADD COLUMN usage_limit DOUBLE;
ALTER TABLE store.product_summaries ADD COLUMN past_usage_limit BIGINT DEFAULT 0;

-- The claims whose reading is past their limit, and that the last close believed.
CREATE TABLE store.past_usage_limit (line_id BIGINT NOT NULL);

CREATE TABLE store.paces (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    unit VARCHAR,
    usage_limit DOUBLE,
    source VARCHAR NOT NULL,
    readings BIGINT NOT NULL,
    without_reading BIGINT NOT NULL,
    mistyped BIGINT NOT NULL,
    yearly_median DOUBLE NOT NULL,
    yearly_p10 DOUBLE NOT NULL,
    yearly_p90 DOUBLE NOT NULL,
    double_use_ratio DOUBLE,
    double_use_ratio_p05 DOUBLE,
    double_use_ratio_p95 DOUBLE,
    parameters DOUBLE[] NOT NULL,  -- Those of stats/usage/pace.py, from which `policy` prices another limit
    covariance DOUBLE[][] NOT NULL
);

CREATE TABLE store.within_usage_limit (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    age INTEGER NOT NULL,
    share DOUBLE NOT NULL,
    share_p05 DOUBLE NOT NULL,
    share_p95 DOUBLE NOT NULL
);

CREATE TABLE store.failure_by_usage (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    usage_from DOUBLE NOT NULL,
    usage_to DOUBLE NOT NULL,
    claims DOUBLE NOT NULL,
    units DOUBLE NOT NULL,
    cumulative DOUBLE NOT NULL,
    cumulative_p05 DOUBLE NOT NULL,
    cumulative_p95 DOUBLE NOT NULL
);

-- Of the units in the field whose warranty's months reach each month, those estimated to be past their limit.
CREATE TABLE store.units_past_limit (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    month DATE NOT NULL,
    past_limit DOUBLE NOT NULL
);
