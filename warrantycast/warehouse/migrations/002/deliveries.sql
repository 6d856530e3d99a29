-- Retirements are lines too. A line of sales keeps its day, where the file gives one, in sale_date.
ALTER TABLE store.lines ALTER kind TYPE ENUM ('sales', 'claims', 'production', 'sales_plan', 'retirements');
ALTER TABLE store.lines ALTER outcome
TYPE ENUM ('taken', 'merged', 'superseded', 'ignored status', 'unknown product', 'reversed', 'no original');
ALTER TABLE store.lines ADD COLUMN reversed BIGINT;  -- The part of a counted cell that reversals took back

ALTER TABLE store.bad_lines ADD COLUMN retired_date VARCHAR;
ALTER TABLE store.bad_lines ADD COLUMN quantity_read DOUBLE;
ALTER TABLE store.bad_lines ADD COLUMN cost_read DOUBLE;
ALTER TABLE store.entries ADD COLUMN repeat_claims BOOLEAN;
ALTER TABLE store.products ADD COLUMN repeat_claims BOOLEAN DEFAULT true;

-- Of the units whose warranty reaches each month, those that had left the field by its end.
CREATE TABLE store.units_gone (
    close_id INTEGER NOT NULL,
    product VARCHAR NOT NULL,
    month DATE NOT NULL,
    gone DOUBLE NOT NULL,
    retired DOUBLE NOT NULL  -- Of the month's own lot, in warranty
);

-- A digest of the rules under which the files were taken; NULL for those of format 1.
ALTER TABLE store.deliveries ADD COLUMN rules VARCHAR;
ALTER TABLE store.files ADD COLUMN rules VARCHAR;
