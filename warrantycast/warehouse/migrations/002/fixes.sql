-- Like acknowledgements, these belong to no close. An alert's latest row counts, and one without a month withdraws.
CREATE TABLE store.fix_declarations (
    alert_id VARCHAR NOT NULL,
    as_of DATE NOT NULL,  -- The latest month closed at the time
    after_close_id INTEGER NOT NULL,
    declared_at TIMESTAMP NOT NULL,
    from_month DATE,
    axis VARCHAR NOT NULL,
    note VARCHAR NOT NULL,
    alert_axis VARCHAR NOT NULL,  -- As the alert stood then
    alert_ratio DOUBLE NOT NULL
);

CREATE TABLE store.fixes (
    close_id INTEGER NOT NULL,
    alert_id VARCHAR NOT NULL,
    product VARCHAR NOT NULL,
    failure_mode VARCHAR NOT NULL,
    from_month DATE NOT NULL,
    axis VARCHAR NOT NULL,
    note VARCHAR NOT NULL,
    verdict VARCHAR NOT NULL,
    verdict_since DATE NOT NULL,
    verdict_due DATE,
    chance_worked DOUBLE NOT NULL,
    observed DOUBLE,
    expected_unfixed DOUBLE,
    expected_usual DOUBLE,
    rate_ratio DOUBLE,
    rate_ratio_p05 DOUBLE,
    rate_ratio_p95 DOUBLE,
    oldest_age INTEGER,
    confined BOOLEAN NOT NULL,
    forecast_credit DOUBLE NOT NULL,
    sentence VARCHAR NOT NULL
);

CREATE TABLE store.fix_series (
    close_id INTEGER NOT NULL,
    alert_id VARCHAR NOT NULL,
    month DATE NOT NULL,
    observed DOUBLE NOT NULL,
    expected_unfixed DOUBLE NOT NULL,
    expected_usual DOUBLE NOT NULL
);
