-- Medians of repeated queries, and rows of ratios.
CREATE TEMP TABLE timings (what text, seconds float8, answer text);

-- Takes names and queries in pairs, and runs them in turn, so that a drift touches all alike.
CREATE PROCEDURE pg_temp.time(runs int, VARIADIC pairs text[]) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    answer text;
BEGIN
    FOR run IN 1 .. runs LOOP
        FOR i IN 1 .. cardinality(pairs) BY 2 LOOP
            started := clock_timestamp();
            EXECUTE pairs[i + 1] INTO answer;
            INSERT INTO timings VALUES (pairs[i], extract(epoch FROM clock_timestamp() - started), answer);
        END LOOP;
    END LOOP;
END
$$;

CREATE FUNCTION pg_temp.median(of text) RETURNS numeric LANGUAGE sql
AS 'SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY seconds) FROM timings WHERE what = of';

-- With "alike", both sides must have found the same. "scale" is our work over the peer's.
CREATE FUNCTION pg_temp.ratio(ours text, peer text, target text, alike bool = true, scale numeric = 1)
RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    ASSERT NOT alike OR (SELECT count(DISTINCT answer) = 1 FROM timings WHERE what IN (ours, peer)),
        format('%s and %s disagree', ours, peer);
    RETURN format('%-34s %-26s %8s %8s %7s %7s', ours, peer, round(pg_temp.median(ours), 4),
                  round(pg_temp.median(peer), 4),
                  round(scale * pg_temp.median(peer) / pg_temp.median(ours), 2), target);
END
$$;

SELECT format(E'\n%-34s %-26s %8s %8s %7s %7s', 'work', 'peer', 'ours s', 'peer s', 'ratio', 'target');
