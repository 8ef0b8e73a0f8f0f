-- Look-ups were slow.
CREATE INDEX people_name ON people (name);
CREATE UNIQUE INDEX people_phone ON people (phone);
