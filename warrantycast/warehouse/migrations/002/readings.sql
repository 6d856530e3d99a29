-- What reading a file found, or had to assume, that only the other files can contradict.
CREATE TABLE store.readings (
    file_id INTEGER NOT NULL,
    sheet VARCHAR NOT NULL,  -- Empty for a file without sheets
    topic VARCHAR NOT NULL,  -- Such as 'currency', 'months' or 'fiscal years'
    value VARCHAR NOT NULL
);
