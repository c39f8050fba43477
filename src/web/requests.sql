-- All that the page may ask of the database. Each statement takes the request's body as $1, and gives
-- one JSON value. One that reads runs in a read-only transaction; one that writes needs a login.

-- request analysis read
SELECT analysis(($1->>'program')::program, coalesce($1->'params', '{}'), $1->>'branches', $1->>'entry');

-- request add_algorithm write
INSERT INTO algorithms (name) VALUES ($1->>'name') RETURNING to_json(id);
