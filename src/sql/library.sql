-- The built-in algorithms. "make" fills in the sources, whose first comment describes them.

CREATE VIEW qdet.library AS
SELECT name, replace(head[1], E'\n * ', ' ') AS description, head[2] AS problem, head[3] AS method,
       source
FROM (VALUES
-- src/library
) AS files (name, source),
    regexp_match(source, '^/\*\n \* (.*?)\n \*\n \* Problem: (.*?)\n \* Method: (.*?)\n') AS head;
COMMENT ON VIEW qdet.library IS 'the built-in algorithms, whether loaded or not';

GRANT SELECT ON qdet.library TO PUBLIC;

CREATE FUNCTION qdet.load_library() RETURNS bigint
LANGUAGE sql
BEGIN ATOMIC
    WITH added AS (
        INSERT INTO qdet.algorithms (name, description, problem, method, program)
        SELECT name, description, problem, method, source FROM qdet.library l
        WHERE NOT EXISTS (SELECT FROM qdet.algorithms a WHERE a.name = l.name)
        ON CONFLICT (name) DO NOTHING
        RETURNING id
    )
    SELECT count(*) FROM added;
END;
COMMENT ON FUNCTION qdet.load_library IS 'adds the built-in algorithms that are missing, and counts them';
