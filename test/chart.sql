-- A flowchart from a list of blocks, whose Ids are their positions; 0 is the start.
-- "in a" and "out x" declare, "if c ? 4 : 7" decides, and "x = 1 -> 2" goes on at block 2.
CREATE FUNCTION chart(VARIADIC blocks text[]) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    WITH block AS (
        SELECT id, m[2] AS content, m[3]::int AS yes, m[4]::int AS no,
               coalesce(m[5]::int, id + 1) AS next,
               CASE m[1] WHEN 'if ' THEN 3 WHEN 'in ' THEN 4 WHEN 'out ' THEN 5 ELSE 2 END AS type
        FROM unnest(blocks) WITH ORDINALITY AS b (source, id),
             regexp_match(source, '^(?:(if |in |out )|)((?:(?! \? | -> ).)*)(?: \? (\d+) : (\d+)| -> (\d+))?$') m
        UNION ALL VALUES (0, 'Start', NULL::int, NULL::int, 1, 0),
                         (cardinality(blocks) + 1, 'End', NULL, NULL, NULL, 1)
    )
    SELECT json_build_object(
        'Vertices', (SELECT json_agg(json_build_object('Id', id, 'Type', type, 'Content', content))
                     FROM block),
        'Edges', (SELECT json_agg(json_build_object('From', id, 'To', target, 'Type', kind))
                  FROM block, LATERAL (VALUES (no, 0), (yes, 1), (next, 2)) AS e (target, kind)
                  WHERE target IS NOT NULL AND (type = 3) = (kind < 2)))::text
$$;
