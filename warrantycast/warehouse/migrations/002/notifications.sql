-- True where `destination` names one recipient. In older rows it names a whole URL, with all its recipients.
ALTER TABLE store.notifications ADD COLUMN by_recipient BOOLEAN;
