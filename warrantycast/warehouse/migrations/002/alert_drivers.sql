-- The ages that an alert is about. Both are NULL for all ages, and oldest_age while older units are struck too.
ALTER TABLE store.alerts ADD COLUMN youngest_age INTEGER;
ALTER TABLE store.alerts ADD COLUMN oldest_age INTEGER;
-- The drivers in a few words, and whether the alert's figures are of their units alone.
ALTER TABLE store.alerts ADD COLUMN cause VARCHAR;
ALTER TABLE store.alerts ADD COLUMN confined BOOLEAN;
-- For alerts that are linked: the costliest of them, and what they share.
ALTER TABLE store.alerts ADD COLUMN lead_alert_id VARCHAR;
ALTER TABLE store.alerts ADD COLUMN shared_cause VARCHAR;

-- The values of a pair have one driver number, and both carry the pair's figures.
CREATE TABLE store.alert_drivers (
    close_id INTEGER NOT NULL,
    alert_id VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    driver INTEGER NOT NULL,
    attribute VARCHAR NOT NULL,
    value VARCHAR NOT NULL,
    basis VARCHAR NOT NULL,
    observed DOUBLE NOT NULL,
    expected DOUBLE NOT NULL,
    rate_ratio DOUBLE NOT NULL,
    rate_ratio_p05 DOUBLE NOT NULL,
    rate_ratio_p95 DOUBLE NOT NULL
);

CREATE TABLE store.alert_comparisons (
    close_id INTEGER NOT NULL,
    alert_id VARCHAR NOT NULL,
    place INTEGER NOT NULL,
    label VARCHAR NOT NULL,
    is_driver BOOLEAN NOT NULL,
    observed DOUBLE NOT NULL,
    expected DOUBLE NOT NULL,
    rate_ratio DOUBLE NOT NULL,
    rate_ratio_p05 DOUBLE NOT NULL,
    rate_ratio_p95 DOUBLE NOT NULL
);
