-- name: any_other_row
-- The two have equally many rows, so one direction settles it.
FROM (FROM new_rows EXCEPT ALL FROM old_rows) LIMIT 1;
