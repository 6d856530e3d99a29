CREATE TABLE store.funnels (
    close_id INTEGER NOT NULL,
    attribute VARCHAR NOT NULL,
    measure VARCHAR NOT NULL,
    values_judged INTEGER NOT NULL,
    spread DOUBLE NOT NULL,
    is_spread_measured BOOLEAN NOT NULL
);

-- Every value outside the limits, and enough of the others to draw the funnel.
CREATE TABLE store.funnel_points (
    close_id INTEGER NOT NULL,
    attribute VARCHAR NOT NULL,
    measure VARCHAR NOT NULL,
    value VARCHAR NOT NULL,
    size DOUBLE NOT NULL,
    observed DOUBLE NOT NULL,
    expected DOUBLE NOT NULL,
    lower_limit DOUBLE,
    upper_limit DOUBLE,
    standing VARCHAR NOT NULL,
    extra_cost DOUBLE,
    sentence VARCHAR
);
