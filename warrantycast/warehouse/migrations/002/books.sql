-- The settings of the books in each run. The views follow the latest run's calendar and accounts in every month.
CREATE TABLE store.book_settings (
    run_id INTEGER NOT NULL,
    fiscal_year_starts INTEGER NOT NULL,
    decimal_mark VARCHAR NOT NULL,
    unposted_after DATE  -- The journal of later months is known not to have been posted; NULL if none is
);

CREATE TABLE store.account_names (run_id INTEGER NOT NULL, role VARCHAR NOT NULL, account VARCHAR NOT NULL);

-- Every adjustment in the settings at a close, held or not, and any that the close released.
CREATE TABLE store.adjustments (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    amount DECIMAL(18, 2) NOT NULL,
    from_month DATE NOT NULL,
    through_month DATE,
    reason VARCHAR NOT NULL,
    author VARCHAR NOT NULL,
    is_in_settings BOOLEAN NOT NULL,
    opening DECIMAL(18, 2) NOT NULL,
    closing DECIMAL(18, 2) NOT NULL
);

-- Only for closes that know when claims are paid. The last six columns are where the next close starts from.
CREATE TABLE store.payments (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    claim_type VARCHAR NOT NULL,
    campaign VARCHAR,
    opening DECIMAL(18, 2) NOT NULL,
    reported DECIMAL(18, 2) NOT NULL,
    paid DECIMAL(18, 2) NOT NULL,
    paid_dated DECIMAL(18, 2) NOT NULL,
    paid_undated DECIMAL(18, 2) NOT NULL,
    paid_estimated DECIMAL(18, 2) NOT NULL,
    exchange DECIMAL(18, 2) NOT NULL,
    re_estimate DECIMAL(18, 2) NOT NULL,
    closing DECIMAL(18, 2) NOT NULL,
    recorded_cost DECIMAL(18, 2) NOT NULL,
    unpaid_cost DECIMAL(18, 2) NOT NULL,
    unpaid_uncosted DOUBLE NOT NULL,
    undated_cost DECIMAL(18, 2) NOT NULL,
    exchange_on_paid DECIMAL(18, 2) NOT NULL,
    exchange_on_unpaid DECIMAL(18, 2) NOT NULL
);

CREATE TABLE store.recoverables (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    claim_type VARCHAR NOT NULL,
    campaign VARCHAR,
    share DOUBLE NOT NULL,
    months_to_recover INTEGER NOT NULL,
    on_reserve DECIMAL(18, 2) NOT NULL,
    on_reported DECIMAL(18, 2) NOT NULL,
    opening DECIMAL(18, 2) NOT NULL,
    recovered DECIMAL(18, 2) NOT NULL,
    recovered_to_date DECIMAL(18, 2) NOT NULL
);
