CREATE TABLE store.rare_codes (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    failure_mode VARCHAR NOT NULL,
    pool VARCHAR NOT NULL
);
