-- Retirements are lines too. A line of sales keeps its day, where the file gives one, in sale_date.
ALTER TABLE store.lines ALTER kind TYPE ENUM ('sales', 'claims', 'production', 'sales_plan', 'retirements');
ALTER TABLE store.lines ALTER outcome
TYPE ENUM ('taken', 'merged', 'superseded', 'ignored status', 'unknown product', 'reversed', 'no original');

ALTER TABLE store.bad_lines ADD COLUMN retired_date VARCHAR;
ALTER TABLE store.entries ADD COLUMN repeat_claims BOOLEAN;
ALTER TABLE store.products ADD COLUMN repeat_claims BOOLEAN DEFAULT true;
