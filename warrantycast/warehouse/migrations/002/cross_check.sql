-- The last three columns let the next close see what has been corrected since.
CREATE TABLE store.cross_checks (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    previous_close_id INTEGER,
    recent_claims DOUBLE NOT NULL,
    recent_unit_months DOUBLE NOT NULL,
    units_in_warranty DOUBLE NOT NULL,
    unit_months_left DOUBLE NOT NULL,
    recent_rate_claims DOUBLE,
    weibull_claims DOUBLE,
    far_outside BOOLEAN NOT NULL,
    jumped BOOLEAN NOT NULL,
    warning VARCHAR,
    units_sold DOUBLE NOT NULL,
    claims_so_far DOUBLE NOT NULL,
    mean_warranty DOUBLE NOT NULL
);
